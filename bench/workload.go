// Package bench measures how fast the engines compute fixed workloads, and
// checks what they computed. docs/bench.md says what each figure means.
package bench

import (
	"embed"
	"slices"
	"strings"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/text/suggest"
	"github.com/dynatlas/dynatlas/internal/text/usage"
	"github.com/dynatlas/dynatlas/model"
)

//go:embed workloads/*.map
var models embed.FS

// A workload is the default plane of the model of its name, at the default budget.
type workload struct {
	name    string
	command string
	side    int // the default, which takes a CPU about a second
}

var workloads = []workload{
	{"mixed", job.Map, 1024},
	{"chaotic", job.Map, 512},
	{"trig", job.Map, 512},
	{"ring", job.Map, 256},
	{"basins", job.Basins, 1024},
}

// Workloads returns the names of the workloads.
func Workloads() []string {
	names := make([]string, len(workloads))
	for i, w := range workloads {
		names[i] = w.name
	}
	return names
}

func findWorkload(name string) (workload, error) {
	names := Workloads()
	if i := slices.Index(names, name); i >= 0 {
		return workloads[i], nil
	}
	return workload{}, usage.Errorf("the workloads are %s, not %q%s", strings.Join(names, ", "), name, suggest.Hint(name, names))
}

func (w workload) plan(size job.Size, precision int) (*job.Plan, error) {
	text, err := models.ReadFile("workloads/" + w.name + ".map")
	if err != nil {
		return nil, err
	}
	m, err := model.Parse(w.name, text)
	if err != nil {
		return nil, err
	}
	return job.Job{Basins: w.command == job.Basins, Model: m, Precision: precision, Width: size.Width, Height: size.Height}.Resolve()
}
