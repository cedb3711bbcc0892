package single

import (
	"fmt"
	"math"
	"testing"

	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/internal/analysis/trace"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/model"
)

func TestClassify(t *testing.T) {
	// The fixed point is (2, 4/3), with the multipliers 1/2 and 1/4.
	m, err := model.Parse("linear", []byte("state x = 1, y = 1\nx' = x/2 + 1\ny' = y/4 + 1\nobserve sum = x + y"))
	if err != nil {
		t.Fatal(err)
	}
	f, err := job.Job{Model: m, Observe: []string{"sum"}}.Family()
	if err != nil {
		t.Fatal(err)
	}
	solver := trace.New(reference.Open(orbit.Choice{}), *f.Problem())
	defer solver.Close()
	o, err := Classify(t.Context(), solver, f)
	got := fmt.Sprintf("%v %d %.6f %.6f %v", o.Class, o.Period, o.Lyapunov, o.State, o.States)
	if want := "periodic 1 [-0.693147 -1.386294] [2.000000 1.333333] [x y]"; err != nil || got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
	if mean := o.Observed[1]; mean.Name != "sum_mean" || !(math.Abs(mean.Value-10.0/3) < 1e-12) {
		t.Errorf("the second summary is %v", mean)
	}
}
