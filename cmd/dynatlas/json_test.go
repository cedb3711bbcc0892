package main

import (
	"bytes"
	"encoding/json"
	"math"
	"testing"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

func TestMarshalJSON(t *testing.T) {
	type inner struct {
		Class orbit.Class `json:"class"`
	}
	type outer struct {
		inner
		Cycle   []float64 `json:"cycle,omitempty"`
		Points  []float64 `json:"points"`
		Skipped int       `json:"-"`
	}
	for _, test := range []struct {
		value any
		want  string
	}{
		{[]float64{0.1, math.NaN(), math.Inf(1), math.Inf(-1)}, `[0.1,null,"inf","-inf"]`},
		{complex(1, math.NaN()), `{"re":1,"im":null}`},
		{&outer{inner: inner{orbit.Chaotic}}, `{"class":"chaotic","points":[]}`},
		{object{{"z", math.NaN()}, {"a", nil}}, `{"z":null,"a":null}`},
		{map[orbit.Class]float64{orbit.Escaped: math.NaN()}, `{"escaped":null}`},
	} {
		data, err := marshalJSON(test.value)
		if err != nil {
			t.Fatal(err)
		}
		var got bytes.Buffer
		if err := json.Compact(&got, data); err != nil || got.String() != test.want {
			t.Errorf("marshalJSON(%v) = %s, %v; want %s", test.value, &got, err, test.want)
		}
	}
}
