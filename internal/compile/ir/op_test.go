package ir

import "testing"

func TestEveryOperationHasARow(t *testing.T) {
	names := map[string]bool{"": true}
	for op := range Ops {
		if names[op.String()] {
			t.Errorf("operation %d has the name %q, which is empty or taken", op, op.String())
		}
		names[op.String()] = true
		if evaluates := operations[op].eval != nil; evaluates != (op.Arity() > 0) {
			t.Errorf("%v takes %d arguments; it has an evaluation: %v", op, op.Arity(), evaluates)
		}
	}
}

func TestOperationsGiveWhatTheyPromise(t *testing.T) {
	tried := map[Op]bool{}
	for _, test := range []struct {
		op            Op
		a, b, c, want float64
	}{
		{Neg, 0, 0, 0, minusZero}, {Abs, minusZero, 0, 0, 0}, {Abs, -2, 0, 0, 2},
		{Sqrt, 2.25, 0, 0, 1.5}, {Sqrt, -1, 0, 0, nan}, {Floor, -0.5, 0, 0, -1},
		{Binade, -5, 0, 0, 1025}, {Binade, 0x1p-1023, 0, 0, 0}, {Binade, inf, 0, 0, 2047},
		{Pow2, 1020, 0, 0, 0.125}, {Lookup, 1, 0, 0, 20},
		{Add, 1, 2, 0, 3}, {Sub, 1, 2, 0, -1}, {Mul, 0, inf, 0, nan}, {Mul, 2, 3, 0, 6}, {Div, 1, minusZero, 0, -inf},
		{Max, 2, 1, 0, 2}, {Max, nan, 1, 0, 1}, {Max, 1, nan, 0, nan}, {Max, 0, minusZero, 0, minusZero},
		{Min, 1, 2, 0, 1}, {Min, nan, 1, 0, 1}, {Min, 1, nan, 0, nan},
		{Less, 1, 2, 0, 1}, {Less, 1, 1, 0, 0}, {LessEqual, 1, 1, 0, 1}, {LessEqual, nan, inf, 0, 0},
		{Equal, 0, minusZero, 0, 1}, {Equal, nan, nan, 0, 0},
		{And, 1, 0, 0, 0}, {And, 1, 1, 0, 1}, {Or, 0, 1, 0, 1}, {Or, 0, 0, 0, 0}, {Not, 0, 0, 0, 1},
		{Select, 1, 2, nan, 2}, {Select, 0, nan, 3, 3},
	} {
		tried[test.op] = true
		if got := test.op.Eval(test.a, test.b, test.c, []float64{10, 20}); !same(got, test.want) {
			t.Errorf("%v(%v, %v, %v) = %v, want %v", test.op, test.a, test.b, test.c, got, test.want)
		}
	}
	for op := range Ops {
		if op.Arity() > 0 && !tried[op] {
			t.Errorf("%v is not tried", op)
		}
	}
}

func TestExponentFieldsOfFP32(t *testing.T) {
	if got := []float64{single.binade(-5), single.binade(0x1p-127), single.pow2(124)}; got[0] != 129 || got[1] != 0 || got[2] != 0.125 {
		t.Errorf("got %v, want 129, 0 and 0.125", got)
	}
}
