//go:build cgo && !darwin

package gpu

import (
	"math"
	"testing"

	"github.com/dynatlas/dynatlas/internal/compile/ir"
	"github.com/dynatlas/dynatlas/internal/compile/launch"
	"github.com/dynatlas/dynatlas/shaders"
)

// everyOperation is a block that stores each operation of the inputs 0 and 1, in the variables from 2.
func everyOperation() (p *ir.Program, ops []ir.Op) {
	block := &ir.Block{}
	add := func(in ir.Instr) int32 {
		block.Code = append(block.Code, in)
		return int32(len(block.Code) - 1)
	}
	apply := func(op ir.Op, a, b, c int32) int32 { return add(ir.Instr{Op: op, Args: [3]int32{a, b, c}}) }
	x, y := add(ir.Instr{Op: ir.Read}), add(ir.Instr{Op: ir.Read, Ref: ir.Ref{Var: 1}})
	one, two := add(ir.Instr{Op: ir.Const, Value: 1}), add(ir.Instr{Op: ir.Const, Value: 2})
	by := map[ir.Kind][3]int32{ir.Number: {x, y, two}, ir.Mask: {apply(ir.Less, x, one, 0), apply(ir.Less, y, one, 0)}}
	stage := &ir.Stage{Name: "operations", Loads: []ir.Var{0, 1}, Body: []ir.Statement{block}, Route: ir.NoVar}
	for op := range ir.Ops {
		if op.Arity() == 0 {
			continue
		}
		var args [3]int32
		for k, kind := range op.Takes() {
			args[k] = by[kind][k]
		}
		if op == ir.Lookup || op == ir.Pow2 { // these take only small whole numbers
			args[0] = apply(ir.Select, by[ir.Mask][0], one, two)
		}
		result, v := apply(op, args[0], args[1], args[2]), ir.Var(2+len(ops))
		if op.IsMask() {
			result = apply(ir.Select, result, one, two)
		}
		block.Stores, stage.Stores, ops = append(block.Stores, ir.Store{Ref: ir.Ref{Var: v}, Value: result}), append(stage.Stores, v), append(ops, op)
	}
	return &ir.Program{Vars: 2 + len(ops), Inputs: stage.Loads, Table: []float64{10, 20, 30}, Stages: []*ir.Stage{stage}}, ops
}

// valuesOf evaluates the block of p by the IR's table of operations.
func valuesOf(p *ir.Program, inputs ...float64) (stored []float64) {
	block := p.Stages[0].Body[0].(*ir.Block)
	values := make([]float64, len(block.Code))
	for i, in := range block.Code {
		switch in.Op {
		case ir.Const:
			values[i] = in.Value
		case ir.Read:
			values[i] = inputs[in.Ref.Var]
		default:
			values[i] = in.Op.Eval(values[in.Args[0]], values[in.Args[1]], values[in.Args[2]], p.Table)
		}
	}
	for _, store := range block.Stores {
		stored = append(stored, values[store.Value])
	}
	return stored
}

func TestEveryOperationInEveryShapeAndOnATape(t *testing.T) {
	e := openFirst(t)
	p, ops := everyOperation()
	xs, ys := fp64.operands()
	for _, shape := range []struct{ longestCompiled, ways int }{{1000, 1}, {1000, 2}, {1000, 4}, {0, 1}} {
		layout, stage := launch.NewLayout(p, shape.longestCompiled), p.Stages[0]
		r, err := e.load(t.Context(), layout)
		if err == nil && shape.ways > 1 {
			r.discard(r.shaders[stage])
			r.shaders[stage], err = r.ready(t.Context(), shaders.Stage(layout, stage, shape.ways))
		}
		if err != nil {
			t.Fatal(err)
		}
		err = r.withMachine(t.Context(), func(m *machine) {
			m.Begin(len(xs), [][]float64{xs, ys})
			m.Run(stage, 0, nil)
			m.Read(stage.Stores, func(k int, column []float64) {
				for i, got := range column {
					if want := valuesOf(p, xs[i], ys[i])[k]; math.Float64bits(got) != math.Float64bits(want) && !(math.IsNaN(got) && math.IsNaN(want)) {
						t.Errorf("%+v: %v at (%v, %v) gives %v, want %v", shape, ops[k], xs[i], ys[i], got, want)
					}
				}
			})
		})
		if r.Close(); err != nil {
			t.Error(err)
		}
	}
}
