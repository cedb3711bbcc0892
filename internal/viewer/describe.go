package viewer

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/store"
)

// description is what the page needs to start.
type description struct {
	Model    string     `json:"model"`
	Text     string     `json:"text"`
	X        store.Axis `json:"x"`
	Y        store.Axis `json:"y"`
	Layers   []string   `json:"layers"`
	Sliders  []slider   `json:"sliders"`
	Budget   string     `json:"budget"`
	Device   string     `json:"device"`
	Stored   bool       `json:"stored"`
	Sweep    string     `json:"sweep"`
	MostZoom int        `json:"mostZoom"`
	Reach    int        `json:"reach"`
}

type slider struct {
	Name  string  `json:"name"`
	State bool    `json:"state"`
	Lo    float64 `json:"lo"`
	Hi    float64 `json:"hi"`
}

// others returns the parameters and states that are not axes.
func (v *Viewer) others() []syntax.Var {
	return slices.DeleteFunc(append(v.Plan.Params(), v.Plan.States()...), func(variable syntax.Var) bool {
		return slices.Contains(v.Plan.Axes, variable)
	})
}

func (v *Viewer) describe(context.Context, *query) (any, error) {
	budget := v.Plan.Budget
	d := description{
		Model: v.spec.ModelName, Text: v.spec.Model, X: v.spec.X, Y: v.spec.Y,
		Layers: v.layerNames(), Sliders: []slider{},
		Budget: fmt.Sprintf("%d + %d steps, periods up to %d", budget.Transient, budget.Steps, v.Plan.MaxPeriod),
		Device: engine.Describe(v.Engine.Device()), Stored: v.Store != nil, Sweep: v.Plan.Job.Sweep,
		MostZoom: mostZoom, Reach: reach,
	}
	env := v.Plan.Env()
	for _, variable := range v.others() {
		value := env.Value(variable)
		lo, hi, ok := v.Plan.Range(variable)
		if !ok {
			lo, hi = around(value)
		}
		if lo, hi = min(lo, value), max(hi, value); math.IsNaN(hi-lo) || math.IsInf(hi-lo, 0) {
			lo, hi = around(0)
		}
		d.Sliders = append(d.Sliders, slider{v.Plan.System.Name(variable), variable.IsState, lo, hi})
	}
	return d, nil
}

// progress remembers the tiles that a running job has not yet written.
type progress struct {
	mu      sync.Mutex
	begun   bool
	missing []int
}

type progressReport struct {
	Done     int  `json:"done"`
	Tiles    int  `json:"tiles"`
	Complete bool `json:"complete"`
}

func (v *Viewer) reportProgress(context.Context, *query) (any, error) {
	if v.Store == nil {
		return progressReport{Complete: true}, nil
	}
	p, count := &v.progress, v.Store.Tiles.Count()
	p.mu.Lock()
	defer p.mu.Unlock()
	for tile := 0; !p.begun && tile < count; tile++ {
		p.missing = append(p.missing, tile)
	}
	p.begun, p.missing = true, slices.DeleteFunc(p.missing, v.Store.Written)
	return progressReport{count - len(p.missing), count, len(p.missing) == 0 && v.idsAreReady()}, nil
}
