package reference

import (
	"math"
	"testing"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

// A function that is added to the language and not to the dual numbers fails here.
func TestEveryFunctionOfTheLanguageHasItsValueAndSlope(t *testing.T) {
	const x, y, h, tolerance = 0.27, 0.6, 1e-6, 1e-8 // central differences are off by about 1e-16/h
	for name, op := range syntax.Functions() {
		var got dual
		switch op.Arity() {
		case 1:
			got = unary(op, dual{x, 1})
		case 2:
			got = binary(op, dual{x, 1}, dual{y, 1})
		default:
			continue
		}
		value, slope := op.Apply(x, y), (op.Apply(x+h, y+h)-op.Apply(x-h, y-h))/(2*h)
		if !(math.Abs(got.value-value) <= 1e-15 && math.Abs(got.slope-slope) <= tolerance) {
			t.Errorf("%s gives %+v, want %v with the slope %v", name, got, value, slope)
		}
	}
}
