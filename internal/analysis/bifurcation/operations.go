package bifurcation

import (
	"math"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

// apply returns the value of a tape's operation.
func apply(op syntax.Op, a, b, c float64) float64 {
	switch op {
	case syntax.Neg:
		return -a
	case syntax.Add:
		return a + b
	case syntax.Sub:
		return a - b
	case syntax.Mul:
		return a * b
	case syntax.Div:
		return a / b
	case syntax.Pow:
		return power(a, b)
	case syntax.Less:
		return truth(a < b)
	case syntax.LessEqual:
		return truth(a <= b)
	case syntax.Equal:
		return truth(a == b)
	case syntax.NotEqual:
		return truth(a != b)
	case syntax.And:
		return truth(a != 0 && b != 0)
	case syntax.Or:
		return truth(a != 0 || b != 0)
	case syntax.Not:
		return truth(a == 0)
	case syntax.Atan2:
		return math.Atan2(a, b)
	case opBelow:
		if math.IsNaN(a) || math.IsNaN(b) {
			return math.NaN()
		}
		return truth(a < b)
	case opPick, syntax.If:
		if op == opPick && math.IsNaN(a) {
			return a
		}
		if a != 0 {
			return b
		}
		return c
	case opWrap:
		return wrap(a, b)
	}
	return functions[op](a)
}

var functions = [...]func(float64) float64{
	syntax.Sin: math.Sin, syntax.Cos: math.Cos, syntax.Tan: math.Tan,
	syntax.Asin: math.Asin, syntax.Acos: math.Acos, syntax.Atan: math.Atan,
	syntax.Sinh: math.Sinh, syntax.Cosh: math.Cosh, syntax.Tanh: math.Tanh,
	syntax.Exp: math.Exp, syntax.Log: math.Log, syntax.Log10: math.Log10,
	syntax.Sqrt: math.Sqrt, syntax.Floor: math.Floor,
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// power is math.Pow, with short cuts for the exponents that most maps use.
func power(a, b float64) float64 {
	switch b {
	case 2:
		return a * a
	case 3:
		return a * a * a
	}
	return math.Pow(a, b)
}

// wrap brings an angle into [0, period).
func wrap(a, period float64) float64 {
	a -= period * math.Floor(a/period)
	if a >= period || a < 0 {
		return 0
	}
	return a
}

// derivatives returns the first three derivatives of a function of one
// argument at a, where its value is v. Those of a step function are 0.
func derivatives(op syntax.Op, a, v float64) (d1, d2, d3 float64) {
	switch op {
	case syntax.Neg:
		return -1, 0, 0
	case syntax.Sin:
		c := math.Cos(a)
		return c, -v, -c
	case syntax.Cos:
		s := math.Sin(a)
		return -s, -v, s
	case syntax.Tan:
		s := 1 + v*v
		return s, 2 * v * s, 2 * s * (1 + 3*v*v)
	case syntax.Asin, syntax.Acos:
		r := 1 / (1 - a*a)
		s := math.Sqrt(r)
		if op == syntax.Acos {
			s = -s
		}
		return s, a * s * r, (1 + 2*a*a) * s * r * r
	case syntax.Atan:
		r := 1 / (1 + a*a)
		return r, -2 * a * r * r, (6*a*a - 2) * r * r * r
	case syntax.Sinh:
		c := math.Cosh(a)
		return c, v, c
	case syntax.Cosh:
		s := math.Sinh(a)
		return s, v, s
	case syntax.Tanh:
		s := 1 - v*v
		return s, -2 * v * s, 2 * s * (3*v*v - 1)
	case syntax.Exp:
		return v, v, v
	case syntax.Log, syntax.Log10:
		r := 1 / a
		s := r
		if op == syntax.Log10 {
			s /= math.Ln10
		}
		return s, -s * r, 2 * s * r * r
	case syntax.Sqrt:
		s := 0.5 / v
		return s, -0.5 * s / a, 0.75 * s / (a * a)
	}
	return 0, 0, 0
}

// partials returns the derivatives of an operation by its two operands.
func partials(op syntax.Op, a, b, v float64) (byA, byB float64) {
	switch op {
	case syntax.Add:
		return 1, 1
	case syntax.Sub:
		return 1, -1
	case syntax.Mul:
		return b, a
	case syntax.Div:
		return 1 / b, -v / b
	case syntax.Atan2:
		r := a*a + b*b
		return b / r, -a / r
	case opWrap:
		return 1, -math.Round((a - v) / b)
	}
	byA, _, _ = derivatives(op, a, v)
	return byA, 0
}

// product is a*b, but 0 if either is 0 and the other is not finite. A direction
// in which an argument does not move is not spoilt by an infinite slope.
func product(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}
