package job

import (
	"cmp"
	"encoding/json"
	"fmt"
	"image"
	"maps"
	"slices"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
	"github.com/dynatlas/dynatlas/model"
)

// Plan is a checked job for one atlas.
type Plan struct {
	*Family
	Job  Job          // with every default filled in, and no Series
	X, Y store.Axis   // Y has no name in a strip
	Axes []syntax.Var // x, then y unless this is a strip

	// Overridden names the axes that were also given a value, which Job no longer has.
	Overridden []string
}

// manyPixels take longer than the tuning of their code.
const manyPixels = 1 << 16

// Problem is the family's, and says whether the atlas is large.
func (p *Plan) Problem(inputs ...syntax.Var) *orbit.Problem {
	problem := p.Family.Problem(inputs...)
	problem.Many = p.X.Size*max(p.Y.Size, 1) >= manyPixels
	return problem
}

// Plans resolves j into its one atlas, or into one for each value of its series.
func (j Job) Plans() ([]*Plan, error) {
	if j.Series == nil {
		plan, err := j.Resolve()
		return []*Plan{plan}, err
	}
	series := j.Series
	family, err := j.Setup.Resolve()
	if err != nil {
		return nil, err
	}
	v, err := family.Lookup(series.Name)
	if err != nil {
		return nil, err
	}
	switch _, isSet := family.Fixed[v]; {
	case isSet:
		return nil, usage.Errorf("%s makes the series, so it cannot also be given a value", series.Name)
	case len(series.Values) < 1 || len(series.Values) > MaxSeries:
		return nil, usage.Errorf("the series has %d values, outside the limit of 1 to %d", len(series.Values), MaxSeries)
	}
	var plans []*Plan
	for i, value := range series.Values {
		if slices.Contains(series.Values[:i], value) {
			return nil, usage.Errorf("the series lists %s twice", FormatNumber(value))
		}
		member := j
		values := &member.Set
		if v.IsState {
			values = &member.Start
		}
		with := map[string]float64{series.Name: value}
		maps.Copy(with, *values)
		*values = with
		plan, err := member.Resolve()
		if err != nil {
			return nil, err
		}
		if slices.Contains(plan.Axes, v) {
			return nil, usage.Errorf("%s makes the series, so it cannot also be an axis; name others with -x and -y", series.Name)
		}
		plans = append(plans, plan)
		j.X, j.Y = plan.Job.X, plan.Job.Y // all share the first one's plane, even if a range follows the series
	}
	return plans, nil
}

// Resolve checks a job and fills in its defaults. It ignores the Series.
func (j Job) Resolve() (*Plan, error) {
	j.Command, j.Series = cmp.Or(j.Command, Map), nil
	if j.Starts == 1 {
		j.Starts = 0
	}
	if err := j.checkOptions(); err != nil {
		return nil, err
	}
	family, err := j.Setup.Resolve()
	if err != nil {
		return nil, err
	}
	j.Setup = family.Setup
	p := &Plan{Family: family, Job: j}
	if err := p.resolveAxes(); err != nil {
		return nil, err
	}
	if err := p.checkStarts(); err != nil {
		return nil, err
	}
	return p, nil
}

func (j Job) checkOptions() error {
	switch {
	case j.Command != Map && j.Command != Basins:
		return usage.Errorf("the command of a job is %s or %s, not %q", Map, Basins, j.Command)
	case !slices.Contains([]Sweep{NoSweep, SweepRight, SweepLeft, SweepUp, SweepDown}, j.Sweep):
		return usage.Errorf("a sweep goes right, left, up or down, not %q", j.Sweep)
	case j.Starts < 0 || j.Starts > MaxStarts:
		return usage.Errorf("starts is %d, outside the limit of 1 to %d", j.Starts, MaxStarts)
	case j.Box < 0 || j.Box > MaxBox:
		return usage.Errorf("box is %d, outside the limit of 1 to %d", j.Box, MaxBox)
	case j.Command == Basins && (j.Sweep != NoSweep || j.Starts != 0):
		return usage.Errorf("sweep and starts belong to map: in basins each pixel is its own start")
	case j.Command == Map && j.Box != 0:
		return usage.Errorf("box belongs to basins, not to map")
	case j.Sweep != NoSweep && j.Starts != 0:
		return usage.Errorf("a sweep follows one orbit, so it cannot be combined with several starts")
	}
	return nil
}

func (p *Plan) resolveAxes() error {
	j := &p.Job
	defaults := p.States()
	if j.Command == Map {
		defaults = append(p.Params(), defaults...)
	}
	without := func(name string) []syntax.Var {
		other, err := p.Lookup(name)
		return slices.DeleteFunc(slices.Clone(defaults), func(v syntax.Var) bool { return err == nil && v == other })
	}
	size := cmp.Or(j.Size, Size{DefaultSide, DefaultSide})
	x, xVar, err := p.Axis(j.X, size.Width, without(j.Y.Name))
	if err != nil {
		return err
	}
	p.X, p.Axes = x, []syntax.Var{xVar}

	_, hasDefault := p.firstFree(without(x.Name))
	switch {
	case j.Y.Name != "" || hasDefault:
		y, yVar, err := p.Axis(j.Y, size.Height, without(x.Name))
		if err != nil {
			return err
		}
		if yVar == xVar {
			return usage.Errorf("%s is both axes; choose another for one of them", x.Name)
		}
		p.Y, p.Axes = y, append(p.Axes, yVar)
	case size.Height > store.MaxSide || size.Height < 1:
		return usage.Errorf("a side of %d pixels is outside the limit of 1 to %d (2^20)", size.Height, store.MaxSide)
	case size.Height == 1 || j.Command == Basins && len(p.System.States) == 1:
		if j.Size == (Size{}) {
			size.Height = 1
		}
		p.Y = store.Axis{Size: size.Height, Hi: float64(size.Height)}
	default:
		return usage.Errorf("%s offers no default for the y axis: give -y NAME=LO:HI, or --size %dx1 for a strip", j.Model.Name(), size.Width)
	}
	j.X, j.Y, j.Size = axisOf(p.X), axisOf(p.Y), size
	for _, v := range p.Axes {
		if _, isSet := p.Fixed[v]; isSet {
			name := p.System.Name(v)
			p.Overridden = append(p.Overridden, name)
			delete(p.Fixed, v)
			delete(j.Set, name)
			delete(j.Start, name)
		}
	}
	return p.checkAxes()
}

func (p *Plan) checkAxes() error {
	swept := p.Y
	if p.Job.Sweep.AlongRows() {
		swept = p.X
	}
	if p.Job.Sweep != NoSweep && (swept.State || swept.Name == "") {
		return usage.Errorf("a sweep %s needs a parameter along that axis, since it replaces the start values", p.Job.Sweep)
	}
	for _, v := range p.Axes {
		if p.Job.Command == Basins && !v.IsState {
			return usage.Errorf("%s is a parameter, and the axes of basins are states; map takes a parameter against a state", p.System.Name(v))
		}
	}
	return nil
}

func axisOf(a store.Axis) Axis {
	if a.Name == "" {
		return Axis{}
	}
	return Axis{Name: a.Name, HasRange: true, Lo: a.Lo, Hi: a.Hi, Log: a.Log}
}

// Inputs returns a column for each of p.Axes, with the pixels of r, x fastest.
func (p *Plan) Inputs(r image.Rectangle) [][]float64 {
	inputs := [][]float64{slices.Repeat(p.X.Values(r.Min.X, r.Max.X), r.Dy())}
	if len(p.Axes) == 1 {
		return inputs
	}
	ys := make([]float64, 0, len(inputs[0]))
	for _, y := range p.Y.Values(r.Min.Y, r.Max.Y) {
		for range r.Dx() {
			ys = append(ys, y)
		}
	}
	return append(inputs, ys)
}

// settings is what decides a result, beyond the fields of store.Spec.
type settings struct {
	Set     map[string]float64 `json:"set,omitempty"`
	Start   map[string]float64 `json:"start,omitempty"`
	Escape  *float64           `json:"escape,omitempty"`
	Observe []string           `json:"observe,omitempty"`
	Sweep   Sweep              `json:"sweep,omitempty"`
	Starts  int                `json:"starts,omitempty"`
	Box     int                `json:"box,omitempty"`
	Seed    int                `json:"seed,omitempty"`
	Shade   bool               `json:"shade,omitempty"`
}

// Spec describes the store of p, with the arrays of plain orbits. The caller adds
// the device and the build.
func (p *Plan) Spec() store.Spec {
	j := p.Job
	encoded, err := json.Marshal(settings{j.Set, j.Start, j.Escape, j.Observe, j.Sweep, j.Starts, j.Box, j.Seed, j.Shade})
	if err != nil {
		panic(err) // Resolve has refused what is not finite
	}
	spec := store.Spec{
		Command:       j.Command,
		MethodVersion: orbit.MethodVersion,
		Model:         j.Model.Text(),
		X:             p.X,
		Y:             p.Y,
		Precision:     j.Precision,
		Transient:     p.Budget.Transient,
		Steps:         p.Budget.Steps,
		MaxPeriod:     p.Budget.MaxPeriod,
		Settings:      encoded,
		Arrays:        store.OrbitArrays(len(p.System.States), j.Observe),
		Labels:        store.Labels{ModelName: j.Model.Name()},
	}
	if p.System.Clock != nil {
		spec.Clock = p.System.Clock.Period
	}
	spec.Parameters, spec.Start = p.Captions(p.Axes...)
	return spec
}

// FromSpec returns the plan that a store was made from.
func FromSpec(spec *store.Spec) (*Plan, error) {
	var s settings
	if len(spec.Settings) > 0 {
		if err := json.Unmarshal(spec.Settings, &s); err != nil {
			return nil, usage.Errorf("the store's settings are damaged: %w", err)
		}
	}
	m, err := model.Parse(spec.ModelName, []byte(spec.Model))
	if err != nil {
		return nil, usage.Errorf("the store's model: %w", err)
	}
	plan, err := Job{
		Command: spec.Command,
		Setup: Setup{
			Model: m,
			Set:   s.Set, Start: s.Start,
			Transient: &spec.Transient, Steps: &spec.Steps, MaxPeriod: &spec.MaxPeriod, Escape: s.Escape,
			Precision: spec.Precision, Observe: s.Observe,
		},
		X: axisOf(spec.X), Y: axisOf(spec.Y), Size: Size{spec.X.Size, spec.Y.Size},
		Sweep: s.Sweep, Starts: s.Starts, Box: s.Box, Seed: s.Seed, Shade: s.Shade,
	}.Resolve()
	if err != nil {
		return nil, fmt.Errorf("the store's settings: %w", err)
	}
	return plan, nil
}
