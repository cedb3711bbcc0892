package main

import (
	"context"
	"fmt"
	"math/cmplx"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/report"
	"github.com/dynatlas/dynatlas/internal/store"
)

// longestCycleShown bounds the points that the text lists. The JSON has them all.
const longestCycleShown = 16

func init() {
	register(command{
		name:    "orbit",
		args:    "MODEL",
		summary: "classify one orbit, by the same method as a pixel",
		examples: []string{
			"dynatlas orbit logistic --set r=3.2",
			"dynatlas orbit henon --set a=1.4,b=0.3 --start x=0.1,y=0 --steps 1e6",
			"dynatlas orbit henon --points 20000 -o attractor",
			"dynatlas orbit sis_control --start S=5,I=2 --start S=25,I=9 --skip 0 --points 40 -o control",
		},
		define: defineOrbit,
	})
}

func defineOrbit(flags *pflag.FlagSet) action {
	var j atlas.Job
	var request engine.Request
	var starts []map[string]float64
	var output orbitOutput
	startsFlag(flags, &starts)
	jobFlags(flags, job.Orbit, &j)
	output.declare(flags)
	requestFlags(flags, &request)
	return func(ctx context.Context, c *console, args []string) (err error) {
		if j.Model, err = loadModel(args[0]); err != nil {
			return err
		}
		families := make([]*job.Family, len(starts))
		for i := range starts {
			j.Start = starts[i]
			if families[i], err = job.Job(j).Family(); err != nil {
				return err
			}
		}
		e, err := engine.Open(request)
		if err != nil {
			return err
		}
		defer e.Close()
		if err := output.prepare(families[0], len(families)); err != nil {
			return err
		}
		summaries := make([]*summary, len(families))
		for i, family := range families {
			if summaries[i], err = summariseOrbit(ctx, e, family, &output); err != nil {
				return err
			}
		}
		s, err := output.finish(families, summaries)
		if err != nil {
			return err
		}
		return s.print(c)
	}
}

// summariseOrbit computes and describes the one orbit of family, and adds it to output.
func summariseOrbit(ctx context.Context, e orbit.Engine, family *job.Family, output *orbitOutput) (*summary, error) {
	problem := family.Problem()
	problem.KeepState = true
	solver := orbit.NewSolver(e, problem)
	defer solver.Close()
	results, err := solver.Solve(ctx, 1, nil)
	if err != nil {
		return nil, err
	}
	class, period := results.Class[0], int(results.Period[0])
	if err := output.add(ctx, solver, family, class, period); err != nil {
		return nil, err
	}
	exponents, state := firstOfEach(results.Lyapunov), firstOfEach(results.State)
	names := family.Names(family.States())

	s := new(summary)
	s.add("class", class)
	s.add("period", period)
	s.add("lyapunov", exponents)
	s.add("state", state)
	s.add("states", names)
	s.line("Class", class.String())
	if period > 0 {
		s.line("Period", fmt.Sprint(period))
	} else if class == orbit.Periodic {
		s.line("Period", fmt.Sprintf("none up to %d, but the largest exponent is negative", family.MaxPeriod))
	}
	if class.Bounded() {
		s.line("Lyapunov", joinEach(exponents, func(_ int, x float64) string { return fmt.Sprintf("%.9g", x) }))
	}
	if period > 0 {
		s.describeCycle(names, reference.NewMap(family.System, family.Fixed).Cycle(state, period))
	} else if class.Bounded() {
		s.line("Last state", pointText(names, state))
	}
	s.describeObserved(family.Job.Observe, results)

	device := e.Device()
	s.add("backend", device.Backend)
	s.add("device", device.Name)
	s.add("software", device.Software)
	if class == orbit.Unresolved {
		s.advice = []string{"This budget cannot tell. Try " + report.LongerBudget(family) + "."}
	}
	return s, nil
}

func (s *summary) describeCycle(names []string, cycle reference.Cycle) {
	s.add("cycle", cycle.Points)
	s.add("multipliers", cycle.Multipliers)
	s.line("Multipliers", joinEach(cycle.Multipliers, func(_ int, m complex128) string {
		if imag(m) == 0 {
			return fmt.Sprintf("%.9g", real(m))
		}
		return fmt.Sprintf("%.9g%+.9gi (modulus %.9g)", real(m), imag(m), cmplx.Abs(m))
	}))
	var lines []string
	for _, point := range cycle.Points[:min(len(cycle.Points), longestCycleShown)] {
		lines = append(lines, pointText(names, point))
	}
	if more := len(cycle.Points) - longestCycleShown; more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more, which --json lists", more))
	}
	s.line("Cycle", lines...)
}

func (s *summary) describeObserved(names []string, results *orbit.Results) {
	columns := store.OrbitColumns(results, names)
	var lines []string
	for _, array := range store.OrbitArrays(0, names) {
		if values, ok := columns[array.Name].([]float64); ok {
			s.add(array.Name, values[0])
			lines = append(lines, fmt.Sprintf("%s = %.9g", array.Name, values[0]))
		}
	}
	if results.Class[0].Bounded() {
		s.line("Observed", lines...)
	}
}

func firstOfEach(columns [][]float64) []float64 {
	values := make([]float64, len(columns))
	for i, column := range columns {
		values[i] = column[0]
	}
	return values
}

func pointText(names []string, point []float64) string {
	return joinEach(point, func(i int, x float64) string { return fmt.Sprintf("%s = %.12g", names[i], x) })
}
