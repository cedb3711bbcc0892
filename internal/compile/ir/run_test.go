package ir

import (
	"math"
	"slices"
	"testing"
)

// orbit runs a program on one orbit, by the table of operations alone. It holds the columns.
type orbit struct {
	*Program
	columns []float64
}

// unset fills what has not been given a value, so that a missing load or store shows.
const unset = -7.25e9

func newOrbit(p *Program, inputs ...float64) *orbit {
	o := &orbit{p, slices.Repeat([]float64{unset}, p.Vars)}
	for i, v := range p.Inputs {
		o.columns[v] = o.format().round(inputs[i])
	}
	return o
}

func (o *orbit) format() format {
	if o.FP32 {
		return single
	}
	return double
}

// run returns the route that the stage takes.
func (o *orbit) run(stage *Stage, args ...int) int {
	vars, registers := slices.Repeat([]float64{unset}, o.Vars), make([]int, stage.Registers)
	copy(registers, args)
	for _, v := range stage.Loads {
		vars[v] = o.columns[v]
	}
	o.statements(stage.Body, vars, registers)
	for _, v := range stage.Stores {
		o.columns[v] = vars[v]
	}
	if stage.Route == NoVar {
		return 0
	}
	return int(vars[stage.Route])
}

func (o *orbit) statements(body []Statement, vars []float64, registers []int) {
	for _, statement := range body {
		loop, isLoop := statement.(*Loop)
		if !isLoop {
			o.block(statement.(*Block), vars, registers)
			continue
		}
		for i, to := loop.From.Eval(registers), loop.To.Eval(registers); i < to && (loop.While == NoVar || vars[loop.While] != 0); i++ {
			registers[loop.Counter] = i
			o.statements(loop.Body, vars, registers)
		}
	}
}

func (o *orbit) block(b *Block, vars []float64, registers []int) {
	values, f := make([]float64, len(b.Code)), o.format()
	for i, in := range b.Code {
		switch in.Op {
		case Const, Any:
			values[i] = in.Value
		case Read:
			values[i] = vars[int(in.Ref.Var)+in.Ref.Index.Eval(registers)]
		case Register:
			values[i] = float64(registers[int(in.Value)])
		default:
			values[i] = f.round(operations[in.Op].eval(operands{values[in.Args[0]], values[in.Args[1]], values[in.Args[2]], f, o.Table}))
		}
	}
	for _, store := range b.Stores {
		vars[int(store.Ref.Var)+store.Ref.Index.Eval(registers)] = values[store.Value]
	}
}

// function is a program of one stage from some inputs to some outputs.
type function struct {
	*Program
	outputs []Var
}

// compile records body in a loop of one trip, where its arguments vary as a state does.
func compile(b *Builder, arguments int, body func(x []Value) []Value) function {
	inputs := make([]Value, arguments)
	for i := range inputs {
		inputs[i] = b.Input()
	}
	var outputs []Var
	b.Stage("function", 0, func([]Int) {
		held := b.HoldAll(inputs)
		b.Repeat(Fixed(1), 1, func(Int) {
			for _, value := range body(b.GetAll(held)) {
				outputs = append(outputs, b.Hold(b.OrZero(value)))
			}
		})
	})
	return function{b.Link(outputs), outputs}
}

func (f function) at(x ...float64) []float64 {
	o := newOrbit(f.Program, x...)
	o.run(f.Stages[0])
	values := make([]float64, len(f.outputs))
	for i, v := range f.outputs {
		values[i] = o.columns[v]
	}
	return values
}

func count(body []Statement, op Op) (n int) {
	Blocks(body, func(b *Block) {
		for _, in := range b.Code {
			if in.Op == op {
				n++
			}
		}
	})
	return n
}

func loopOf(t *testing.T, stage *Stage) (first *Loop) {
	t.Helper()
	for _, statement := range stage.Body {
		if loop, isLoop := statement.(*Loop); isLoop {
			return loop
		}
	}
	t.Fatalf("stage %s has no loop", stage.Name)
	return nil
}

// same tells the zeros apart, and not the NaNs.
func same(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}

var (
	minusZero = math.Copysign(0, -1)
	inf, nan  = math.Inf(1), math.NaN()
	specials  = []float64{0, minusZero, 1, -1, 2, -3, 0.5, inf, -inf, nan}
)
