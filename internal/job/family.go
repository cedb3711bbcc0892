package job

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// Family is a checked Setup: the orbits of a model under some settings.
type Family struct {
	Setup  Setup // with the budget and the precision filled in
	System *syntax.System
	Fixed  map[syntax.Var]float64
	Budget orbit.Budget

	observe []*syntax.Expr
}

// Resolve checks the settings against the model.
func (s Setup) Resolve() (*Family, error) {
	if s.Model == nil {
		return nil, usage.Errorf("the job has no model")
	}
	f := &Family{Setup: s, System: s.Model.System(), Fixed: map[syntax.Var]float64{}}
	if f.Setup.Precision = cmp.Or(s.Precision, 64); f.Setup.Precision != 64 && s.Precision != 32 {
		return nil, usage.Errorf("the precision is 64 or 32, not %d", s.Precision)
	}
	if err := cmp.Or(f.fix(&f.Setup.Set, false), f.fix(&f.Setup.Start, true), f.resolveBudget(), f.resolveObservables()); err != nil {
		return nil, err
	}
	return f, nil
}

// Problem returns the orbits of f that differ in inputs. The caller may change it.
func (f *Family) Problem(inputs ...syntax.Var) *orbit.Problem {
	return &orbit.Problem{
		System:  f.System,
		Fixed:   maps.Clone(f.Fixed),
		Inputs:  inputs,
		Budget:  f.Budget,
		Single:  f.Setup.Precision == 32,
		Observe: slices.Clone(f.observe),
	}
}

// Params returns the model's parameters, in order.
func (f *Family) Params() []syntax.Var { return vars(false, len(f.System.Params)) }

// States returns the model's states, in order.
func (f *Family) States() []syntax.Var { return vars(true, len(f.System.States)) }

func vars(isState bool, count int) []syntax.Var {
	all := make([]syntax.Var, count)
	for i := range all {
		all[i] = syntax.Var{IsState: isState, Index: i}
	}
	return all
}

// Names returns the names of variables.
func (f *Family) Names(variables []syntax.Var) []string {
	names := make([]string, len(variables))
	for i, v := range variables {
		names[i] = f.System.Name(v)
	}
	return names
}

// Lookup finds a parameter or a state by its name.
func (f *Family) Lookup(name string) (syntax.Var, error) {
	v, err := f.Setup.Model.Lookup(name)
	return v, usage.Wrap(err)
}

// fix adds values to f.Fixed, and replaces them by a copy with the model's own spellings.
func (f *Family) fix(values *map[string]float64, areStates bool) error {
	spelt := map[string]float64{}
	for _, name := range slices.Sorted(maps.Keys(*values)) {
		value := (*values)[name]
		v, err := f.Lookup(name)
		switch _, isSet := f.Fixed[v]; {
		case err != nil:
			return err
		case v.IsState && !areStates:
			return usage.Errorf("%s is a state: give its value with --start, not --set", name)
		case !v.IsState && areStates:
			return usage.Errorf("%s is a parameter: give its value with --set, not --start", name)
		case !isFinite(value):
			return usage.Errorf("%s is %v, and must be a finite number", name, value)
		case isSet:
			return usage.Errorf("%s is given twice", name)
		}
		f.Fixed[v], spelt[f.System.Name(v)] = value, value
	}
	*values = spelt
	return nil
}

func isFinite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }

func (f *Family) resolveBudget() error {
	s, own := &f.Setup, f.System.Defaults
	s.Transient = cmp.Or(s.Transient, own.Transient, new(DefaultTransient))
	s.Steps = cmp.Or(s.Steps, own.Steps, new(DefaultSteps))
	s.MaxPeriod = cmp.Or(s.MaxPeriod, own.MaxPeriod, new(DefaultMaxPeriod))
	s.Escape = cmp.Or(s.Escape, own.Escape)
	f.Budget = orbit.Budget{Transient: *s.Transient, Steps: *s.Steps, MaxPeriod: *s.MaxPeriod}
	if s.Escape != nil {
		if f.Budget.Escape = *s.Escape; !(*s.Escape > 0 && isFinite(*s.Escape)) {
			return usage.Errorf("the escape radius is %v, and must be a positive, finite number", *s.Escape)
		}
	}
	if f.Budget.MaxPeriod < 1 || f.Budget.MaxPeriod > MaxPeriod {
		return usage.Errorf("max-period is %d, outside the limit of 1 to %d", f.Budget.MaxPeriod, MaxPeriod)
	}
	return cmp.Or(f.CheckSteps("transient", f.Budget.Transient, 0), f.CheckSteps("steps", f.Budget.Steps, 1))
}

// CheckSteps refuses a setting that counts fewer than least steps (forcing
// cycles, with a clock), or more than the limit.
func (f *Family) CheckSteps(setting string, count, least int) error {
	switch cycle := f.System.ForcingPeriod(); {
	case count < least:
		return usage.Errorf("%s is %d, and must be at least %d", setting, count, least)
	case count <= MaxSteps/cycle:
		return nil
	case cycle > 1:
		return usage.Errorf("%s is %d forcing cycles of %d steps, over the limit of 10^9 steps", setting, count, cycle)
	}
	return usage.Errorf("%s is %d, over the limit of 10^9 steps", setting, count)
}

// Env returns the values of the parameters and of the start, where nothing varies.
func (f *Family) Env() *syntax.Env { return f.System.Resolve(f.Fixed) }

// definition returns the model's expression for a parameter or a start value.
func (f *Family) definition(v syntax.Var) *syntax.Expr {
	if v.IsState {
		return f.System.States[v.Index].Start
	}
	return f.System.Params[v.Index].Value
}

// Range returns the default range of v: the model's, or a whole turn of an angle.
func (f *Family) Range(v syntax.Var) (lo, hi float64, ok bool) {
	env := f.Env()
	if lo, hi, ok = env.Range(v); !ok && v.IsState && f.System.States[v.Index].Period != nil {
		return 0, env.Period(v.Index), true
	}
	return lo, hi, ok
}

// Axis checks a and gives it size pixels. If it has no name, it becomes the first
// of defaults that has a range, and is not a parameter that is set.
func (f *Family) Axis(a Axis, size int, defaults []syntax.Var) (store.Axis, syntax.Var, error) {
	if a.Name == "" {
		v, ok := f.firstFree(defaults)
		if !ok {
			return store.Axis{}, v, usage.Errorf("%s has nothing free, with a range, for an axis: give -x NAME=LO:HI, or add a range such as \"in [0, 1]\" to the model", f.Setup.Model.Name())
		}
		a.Name = f.System.Name(v)
	}
	v, err := f.Lookup(a.Name)
	if err != nil {
		return store.Axis{}, v, err
	}
	a.Name = f.System.Name(v)
	if !a.HasRange {
		a.Lo, a.Hi, a.HasRange = f.Range(v)
	}
	switch {
	case !a.HasRange:
		err = usage.Errorf("the model gives %s no range; write the axis as %s=LO:HI", a.Name, a.Name)
	case size < 1 || size > store.MaxSide:
		err = usage.Errorf("a side of %d pixels is outside the limit of 1 to %d (2^20)", size, store.MaxSide)
	case !isFinite(a.Hi - a.Lo):
		err = usage.Errorf("the range of the axis %s is not finite", a)
	case a.Lo > a.Hi:
		err = usage.Errorf("the axis %s runs from high to low, and axes always ascend: write %s (to follow an attractor downwards, see --sweep)",
			a, Axis{Name: a.Name, HasRange: true, Lo: a.Hi, Hi: a.Lo})
	case a.Lo == a.Hi:
		err = usage.Errorf("the axis %s is empty; give it two different bounds", a)
	case a.Log && a.Lo <= 0:
		err = usage.Errorf("the axis %s is logarithmic, so its bounds must be positive", a)
	}
	return store.Axis{Name: a.Name, State: v.IsState, Lo: a.Lo, Hi: a.Hi, Size: size, Log: a.Log}, v, err
}

func (f *Family) firstFree(candidates []syntax.Var) (syntax.Var, bool) {
	for _, v := range candidates {
		_, isSet := f.Fixed[v]
		if _, _, hasRange := f.Range(v); hasRange && (v.IsState || !isSet) {
			return v, true
		}
	}
	return syntax.Var{}, false
}

// Captions returns the parameters and start values other than axes, as a caption
// shows them. One that depends on an axis is shown as a function of it.
func (f *Family) Captions(axes ...syntax.Var) (params, start []store.Value) {
	env := f.Env()
	follows := map[syntax.Var][]string{} // the axes that a variable depends on
	caption := func(v syntax.Var) []store.Value {
		name := f.System.Name(v)
		if slices.Contains(axes, v) {
			follows[v] = []string{name}
			return nil
		}
		if _, isSet := f.Fixed[v]; !isSet {
			follows[v] = axesIn(f.definition(v), follows)
		}
		if len(follows[v]) > 0 {
			return []store.Value{{Name: name, Text: name + "(" + strings.Join(follows[v], ", ") + ")"}}
		}
		return []store.Value{{Name: name, Text: FormatNumber(env.Value(v))}}
	}
	for _, v := range f.Params() {
		params = append(params, caption(v)...)
	}
	for _, v := range f.States() {
		start = append(start, caption(v)...)
	}
	return params, start
}

func axesIn(e *syntax.Expr, follows map[syntax.Var][]string) []string {
	if e.Op == syntax.ParamRef {
		return follows[syntax.Var{Index: e.Index}]
	}
	var names []string
	for _, arg := range e.Args {
		names = append(names, axesIn(arg, follows)...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}
