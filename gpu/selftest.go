//go:build cgo && !darwin

package gpu

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/dynatlas/dynatlas/internal/compile/ir"
	"github.com/dynatlas/dynatlas/internal/compile/launch"
)

// A check is a sum that the device must get right, on the same operands as Go.
type check struct {
	name   string
	device func(x, y ir.Value) ir.Value
	host   func(x, y float64) float64
}

// The conversions keep Go from fusing a product with a sum.
var checks = []check{
	{"addition", ir.Value.Add, func(x, y float64) float64 { return x + y }},
	{"multiplication", ir.Value.Mul, func(x, y float64) float64 { return x * y }},
	{"division", ir.Value.Div, func(x, y float64) float64 { return x / y }},
	{"a square root", func(x, _ ir.Value) ir.Value { return x.Sqrt() }, func(x, _ float64) float64 { return math.Sqrt(x) }},
	{"floor", func(x, _ ir.Value) ir.Value { return x.Floor() }, func(x, _ float64) float64 { return math.Floor(x) }},
	{"a product with 0", func(x, _ ir.Value) ir.Value { return x.Times(0) }, func(x, _ float64) float64 { return x * 0 }},
	{"rounding to a whole number", func(x, _ ir.Value) ir.Value { return x.Nearest() },
		func(x, _ float64) float64 { return float64(x+0x1.8p52) - 0x1.8p52 }},
	{"an exponent", func(x, _ ir.Value) ir.Value { return x.Binade() }, func(x, _ float64) float64 { return ir.BinadeOf(x) }},
	{"a comparison", func(x, y ir.Value) ir.Value { return x.Less(y).Not().Number() }, func(x, y float64) float64 { return ir.Pick(x < y, 0, 1) }},
	{"a test for NaN", func(x, _ ir.Value) ir.Value { return x.IsNumber().Number() }, func(x, _ float64) float64 { return ir.Pick(math.IsNaN(x), 0, 1) }},
	{"a maximum", ir.Value.Max, func(x, y float64) float64 { return ir.Pick(x > y, x, y) }},
	// Chaos shows any fusing or other rounding, and twelve steps keep it small.
	{"a chaotic orbit", func(x, _ ir.Value) ir.Value {
		x = x.Sub(x.Floor())
		for range chaoticSteps {
			x = x.Square().Times(1.9).From(1)
		}
		return x.Plus(2)
	}, func(x, _ float64) float64 {
		x -= math.Floor(x)
		for range chaoticSteps {
			x = 1 - float64(float64(x*x)*1.9)
		}
		return x + 2
	}},
}

const chaoticSteps = 12

// operands returns all pairs of some special numbers and some of no special kind.
func operands() (xs, ys []float64) {
	numbers := []float64{0, math.Copysign(0, -1), 1, -2.5, 1e150, -1e-150, math.Inf(1), math.Inf(-1), math.NaN()}
	for k := range 14 {
		numbers = append(numbers, math.Sqrt(float64(k)+0.3)*float64(k*k+1)/7)
	}
	for _, x := range numbers {
		for _, y := range numbers {
			xs, ys = append(xs, x), append(ys, y)
		}
	}
	return xs, ys
}

// probe is the self-test's program.
type probe struct {
	program      *ir.Program
	sums, loop   *ir.Stage
	answers      []ir.Var
	tripsCounted ir.Var

	// shift copies a column and overwrites it. Shaders read columns by one way and write them by another.
	shift  *ir.Stage
	copied ir.Var
}

func newProbe() probe {
	b := ir.NewBuilder(false)
	x, y := b.Input(), b.Input()
	original := b.Var()
	p := probe{tripsCounted: b.Var(), copied: b.Var()}
	p.sums = b.Stage("sums", 0, func([]ir.Int) {
		b.Set(original, x)
		for _, c := range checks {
			p.answers = append(p.answers, b.Hold(c.device(x, y)))
		}
	})
	p.shift = b.Stage("shift", 0, func([]ir.Int) {
		b.Set(p.copied, b.Get(original))
		b.Set(original, b.Const(-1))
	})
	// Four chains that each count the trips, and keep the arithmetic units as busy as a model does.
	p.loop = b.Stage("loop", 1, func(args []ir.Int) {
		one := b.Get(b.Hold(b.Float(args[0]))).Above(0).Number()
		chains := b.HoldAll([]ir.Value{b.Const(0), b.Const(1), b.Const(2), b.Const(3)})
		b.Repeat(args[0], launch.MostTrips, func(ir.Int) {
			for k, sum := range b.GetAll(chains) {
				b.Set(chains.At(k), sum.Mul(one).Plus(0.25).Mul(one).Plus(0.75))
			}
		})
		sums := b.GetAll(chains)
		b.Set(p.tripsCounted, sums[0].Add(sums[1]).Add(sums[2].Add(sums[3])).Plus(-6).Times(0.25))
	})
	p.program = b.Link(append([]ir.Var{p.tripsCounted, p.copied}, p.answers...))
	return p
}

// selfTest refuses a device that computes wrongly, notes whether it rounds as
// IEEE 754 says, and measures its speed.
func (e *engine) selfTest() error {
	ctx, p := context.Background(), newProbe()
	r, err := e.load(ctx, launch.NewLayout(p.program, launch.LongestCompiled(p.program)))
	if err != nil {
		return err
	}
	defer r.Close()
	xs, ys := operands()
	var wrong error
	e.device.Exact = true
	err = r.withMachine(ctx, func(m *machine) {
		m.Begin(len(xs), [][]float64{xs, ys})
		m.Run(p.sums, 0, nil)
		m.Read(p.answers, func(i int, column []float64) {
			exact, fault := checks[i].judge(xs, ys, column)
			e.device.Exact, wrong = e.device.Exact && exact, cmp.Or(fault, wrong)
		})
		m.Run(p.shift, 0, nil)
		m.Read([]ir.Var{p.copied}, func(_ int, column []float64) {
			copying := check{name: "a copy of the first", host: func(x, _ float64) float64 { return x }}
			_, fault := copying.judge(xs, ys, column)
			wrong = cmp.Or(fault, wrong)
		})
		m.Begin(1, [][]float64{xs[:1], ys[:1]})
		m.Run(p.loop, 0, nil, launch.MostTrips)
		m.Read([]ir.Var{p.tripsCounted}, func(_ int, column []float64) {
			if column[0] != launch.MostTrips {
				wrong = fmt.Errorf("it fails the self-test: a loop of %d trips ends after %v", launch.MostTrips, column[0])
			}
		})
		e.speed = measureSpeed(m, p.loop)
		e.device.Batch = e.appetite()
	})
	return cmp.Or(err, wrong)
}

// judge compares a device's answers with Go's.
func (c check) judge(xs, ys, answers []float64) (exact bool, fault error) {
	const tolerance = 1e-9 // far above any rounding, and far below that of fp32
	exact = true
	for i, got := range answers {
		want := c.host(xs[i], ys[i])
		if math.Float64bits(got) == math.Float64bits(want) || math.IsNaN(got) && math.IsNaN(want) {
			continue
		}
		exact = false
		if got != want && (math.IsInf(want, 0) || !(math.Abs(got-want) <= tolerance*math.Abs(want))) {
			return false, fmt.Errorf("it fails the self-test: %s of %v and %v gives %v, not %v", c.name, xs[i], ys[i], got, want)
		}
	}
	return exact, nil
}

// measureSpeed returns operations a second, from ever more work until the waits of the host no longer count.
func measureSpeed(m *machine, loop *ir.Stage) float64 {
	const enough, mostOrbits = 3 * time.Millisecond, 1 << 17
	speed := 0.0
	for orbits, trips := 1<<10, 64; trips <= launch.MostTrips && m.err == nil; {
		m.fillWithNaN(orbits)
		m.wait(nil, nil)
		began := time.Now()
		m.launch(m.shaders[loop], 0, everyList, []int{trips})
		m.wait(nil, nil)
		took := time.Since(began)
		speed = max(speed, float64(orbits)*ir.WorkOf(loop.Body, []int{trips}).Operations/took.Seconds())
		if took > enough && orbits > 1<<11 {
			break
		}
		if orbits < mostOrbits {
			orbits *= 2
		} else {
			trips *= 2
		}
	}
	return speed
}
