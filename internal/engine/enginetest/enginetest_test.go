package enginetest

import (
	"math"
	"testing"

	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

func TestRandomModelsUseEveryOperation(t *testing.T) {
	for states := 1; states <= 16; states++ {
		system := NewBatch(t, RandomModel(uint64(states), states)).System
		used := map[syntax.Op]bool{}
		var visit func(*syntax.Expr)
		visit = func(e *syntax.Expr) {
			used[e.Op] = true
			for _, arg := range e.Args {
				visit(arg)
			}
		}
		for _, let := range system.Lets {
			visit(let.Expr)
		}
		for op := syntax.Neg; op <= syntax.If; op++ {
			if !used[op] {
				t.Errorf("%d states: operation %d is not used", states, op)
			}
		}
	}
}

func TestRandomModelsHoldCyclesAndChaos(t *testing.T) {
	var classes [orbit.ClassCount]int
	total := 0
	for seed, states := range []int{1, 2, 3, 4, 7, 16} {
		b := NewPlane(t, RandomModel(uint64(seed), states), 6, 2)
		b.Budget.Transient, b.Budget.Steps = 300, 200
		for _, class := range b.Solve(t, reference.Open(orbit.Choice{})).Class {
			classes[class]++
			total++
		}
	}
	if min(classes[orbit.Periodic], classes[orbit.Chaotic]) < total/5 || classes[orbit.Undefined] > 0 {
		t.Errorf("orbits by class: %v", classes)
	}
}

func TestDifferenceSeesOneBit(t *testing.T) {
	b := NewBatch(t, logistic+"observe level = x").ObserveAll()
	engine := reference.Open(orbit.Choice{})
	want := b.Solve(t, engine)
	for k := range want.Floats() {
		got := b.Solve(t, engine)
		if text := difference(got, 0, want, 0); text != "" {
			t.Fatalf("equal results differ: %s", text)
		}
		columns := got.Floats()
		columns[k][0] = math.Nextafter(columns[k][0], 9)
		if difference(got, 0, want, 0) == "" {
			t.Errorf("a change of column %d goes unseen", k)
		}
	}
}
