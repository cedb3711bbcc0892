package report

import (
	"bytes"
	"encoding/json"
	"math"
	"testing"

	"github.com/dynatlas/dynatlas/internal/analysis/single"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

func TestJSON(t *testing.T) {
	type inner struct {
		Class orbit.Class `json:"class"`
	}
	type outer struct {
		inner
		Cycle   []float64 `json:"cycle,omitempty"`
		Points  []float64 `json:"points"`
		Skipped int       `json:"-"`
	}
	type options struct {
		Remark string         `json:"remark" report:"null"`
		More   []single.Value `json:",inline"`
	}
	for _, test := range []struct {
		value any
		want  string
	}{
		{[]float64{0.1, math.NaN(), math.Inf(1), math.Inf(-1)}, `[0.1,null,"inf","-inf"]`},
		{complex(1, math.NaN()), `{"re":1,"im":null}`},
		{&outer{inner: inner{orbit.Chaotic}}, `{"class":"chaotic","points":[]}`},
		{map[orbit.Class]float64{orbit.Escaped: math.NaN()}, `{"escaped":null}`},
		{map[int]bool{10: true, 9: false}, `{"9":false,"10":true}`},
		{map[string]int{"b": 1, "a": 2}, `{"a":2,"b":1}`},
		{options{}, `{"remark":null}`},
		{options{"x", []single.Value{{Name: "y", Value: math.Inf(1)}}}, `{"remark":"x","y":"inf"}`},
	} {
		data, err := JSON(test.value)
		if err != nil {
			t.Fatal(err)
		}
		var got bytes.Buffer
		if err := json.Compact(&got, data); err != nil || got.String() != test.want {
			t.Errorf("JSON(%v) = %s, %v; want %s", test.value, &got, err, test.want)
		}
	}
}
