package job

import (
	"fmt"
	"image"
	"testing"

	"github.com/dynatlas/dynatlas/model"
)

func parse(t *testing.T, text string) *model.Model {
	t.Helper()
	m, err := model.Parse("test", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

const plane = `
default transient = 7, max-period = 9
param k = 2
param a = 1 in [0, k]
param b = 3 in [2, 6]
param c = 2*a + b
state x = k + 1 in [0, 1]
state t = c mod 8
x' = a*x
t' = t + b`

func TestDefaultAxes(t *testing.T) {
	m := parse(t, plane)
	oneState := parse(t, "state x = 0 in [0, 1]\nx' = x/2")
	for _, test := range []struct {
		job  Job
		want string
	}{
		{Job{Model: m}, "a=0:2 b=2:6 1024x1024"},
		{Job{Model: m, Set: map[string]float64{"k": 5}}, "a=0:5 b=2:6 1024x1024"},
		{Job{Model: m, Set: map[string]float64{"a": 5}}, "b=2:6 x=0:1 1024x1024"},
		{Job{Model: m, Y: Axis{Name: "a"}}, "b=2:6 a=0:2 1024x1024"},
		{Job{Model: m, Basins: true}, "x=0:1 t=0:8 1024x1024"},
		{Job{Model: oneState, Basins: true}, "x=0:1  1024x1"},
	} {
		plan, err := test.job.Resolve()
		if err != nil {
			t.Fatal(err)
		}
		if got := plan.Job.X.text() + " " + plan.Job.Y.text() + " " + plan.Job.Size().String(); got != test.want {
			t.Errorf("the plane is %q, want %q", got, test.want)
		}
	}
}

func TestPlan(t *testing.T) {
	plan, err := Job{Model: parse(t, plane), MaxPeriod: new(5), Width: 4, Height: 2}.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	spec := plan.Spec()
	for what, pair := range map[string][2]string{
		"budget":     {fmt.Sprint(plan.Budget, plan.MaxPeriod, plan.Job.Escape), "{7 2000 2} 5 0"}, // the model's, the program's, the job's
		"inputs":     {fmt.Sprint(plan.Inputs(image.Rect(1, 0, 3, 2))), "[[0.75 1.25 0.75 1.25] [3 3 5 5]]"},
		"parameters": {fmt.Sprint(spec.Parameters), "[{k 2} {c c(a, b)}]"},
		"start":      {fmt.Sprint(spec.Start), "[{x 3} {t t(a, b)}]"},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s: %s, want %s", what, pair[0], pair[1])
		}
	}
}

func TestSeriesSharesOnePlane(t *testing.T) {
	plans, err := Job{Model: parse(t, plane), Series: &Series{"k", []float64{3, 4}}}.Plans()
	if err != nil {
		t.Fatal(err)
	}
	for i, plan := range plans {
		if plan.X.Hi != 3 || plan.Job.Set["k"] != float64(3+i) {
			t.Errorf("atlas %d has %v and %v", i, plan.Job.X, plan.Job.Set)
		}
	}
}

func TestParseAssignments(t *testing.T) {
	values := map[string]float64{}
	if err := ParseAssignments("a=max(1, 2), b = -1/4", values); err != nil || fmt.Sprint(values) != "map[a:2 b:-0.25]" {
		t.Errorf("got %v, %v", values, err)
	}
	for _, text := range []string{"c=0,5", "a=3", "c", "=1", "c=1/0", "c="} {
		if ParseAssignments(text, values) == nil {
			t.Errorf("%q was taken", text)
		}
	}
}
