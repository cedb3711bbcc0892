package work_test

import (
	"slices"
	"testing"

	"github.com/dynatlas/dynatlas/internal/analysis/work"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/model"
)

func TestEachKindOfJobGetsItsOwnArrays(t *testing.T) {
	henon, err := model.Builtin("henon")
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		job  job.Job
		want []string
	}{
		{job.Job{}, nil},
		{job.Job{Sweep: "right"}, nil},
		{job.Job{Basins: true}, []string{"basin"}},
		{job.Job{Starts: 4}, []string{"attractors"}},
	} {
		test.job.Model = henon
		plan, err := test.job.Resolve()
		if err != nil {
			t.Fatal(err)
		}
		spec := plan.Spec()
		work.Of(plan, nil).Layout(&spec)
		got := slices.DeleteFunc([]string{"basin", "attractors"}, func(name string) bool { return !spec.Has(name) })
		if !slices.Equal(got, test.want) {
			t.Errorf("%+v has the arrays %v, want %v", test.job, got, test.want)
		}
	}
}
