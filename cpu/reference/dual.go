package reference

import (
	"fmt"
	"math"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

// dual is a value and its derivative along one direction.
type dual struct{ value, slope float64 }

// chain returns factor × slope. What does not vary stays constant, even under
// a function whose derivative is infinite there, such as sqrt at 0.
func chain(factor, slope float64) float64 {
	if slope == 0 {
		return 0
	}
	return factor * slope
}

func truth(holds bool) dual {
	if holds {
		return dual{value: 1}
	}
	return dual{}
}

func unary(op syntax.Op, a dual) dual {
	x := a.value
	var value, derivative float64
	switch op {
	case syntax.Neg:
		value, derivative = -x, -1
	case syntax.Sin:
		value, derivative = math.Sincos(x)
	case syntax.Cos:
		value, derivative = math.Cos(x), -math.Sin(x)
	case syntax.Tan:
		value = math.Tan(x)
		derivative = 1 + value*value
	case syntax.Asin:
		value, derivative = math.Asin(x), 1/math.Sqrt((1-x)*(1+x))
	case syntax.Acos:
		value, derivative = math.Acos(x), -1/math.Sqrt((1-x)*(1+x))
	case syntax.Atan:
		value, derivative = math.Atan(x), 1/(1+x*x)
	case syntax.Sinh:
		value, derivative = math.Sinh(x), math.Cosh(x)
	case syntax.Cosh:
		value, derivative = math.Cosh(x), math.Sinh(x)
	case syntax.Tanh:
		sech := 1 / math.Cosh(x) // 1 - tanh² would cancel
		value, derivative = math.Tanh(x), sech*sech
	case syntax.Exp:
		value = math.Exp(x)
		derivative = value
	case syntax.Log:
		value, derivative = math.Log(x), 1/x
	case syntax.Log10:
		value, derivative = math.Log10(x), 1/(x*math.Ln10)
	case syntax.Sqrt:
		value = math.Sqrt(x)
		derivative = 0.5 / value
	case syntax.Abs:
		value, derivative = math.Abs(x), math.Copysign(1, x)
	case syntax.Not:
		return truth(x == 0)
	case syntax.Floor:
		return dual{value: math.Floor(x)}
	case syntax.Ceil:
		return dual{value: math.Ceil(x)}
	case syntax.Round:
		return dual{value: math.Round(x)}
	case syntax.Sign:
		return dual{value: sign(x)}
	default:
		panic(fmt.Sprintf("reference: operation %d does not take one argument", op))
	}
	return dual{value, chain(derivative, a.slope)}
}

func binary(op syntax.Op, a, b dual) dual {
	x, y := a.value, b.value
	switch op {
	case syntax.Add:
		return dual{x + y, a.slope + b.slope}
	case syntax.Sub:
		return dual{x - y, a.slope - b.slope}
	case syntax.Mul:
		return dual{x * y, chain(y, a.slope) + chain(x, b.slope)}
	case syntax.Div:
		return dual{x / y, chain(1/y, a.slope) - chain(x/y/y, b.slope)}
	case syntax.Pow:
		return power(a, b)
	case syntax.Atan2:
		r := math.Hypot(x, y)
		return dual{math.Atan2(x, y), chain(y/r/r, a.slope) - chain(x/r/r, b.slope)}
	case syntax.Mod:
		return dual{modulo(x, y), a.slope - chain(math.Floor(x/y), b.slope)}
	case syntax.Min:
		if y < x || math.IsNaN(y) {
			return b
		}
		return a
	case syntax.Max:
		if y > x || math.IsNaN(y) {
			return b
		}
		return a
	case syntax.Less:
		return truth(x < y)
	case syntax.LessEqual:
		return truth(x <= y)
	case syntax.Greater:
		return truth(x > y)
	case syntax.GreaterEqual:
		return truth(x >= y)
	case syntax.Equal:
		return truth(x == y)
	case syntax.NotEqual:
		return truth(x != y)
	case syntax.And:
		return truth(x != 0 && y != 0)
	case syntax.Or:
		return truth(x != 0 || y != 0)
	}
	panic(fmt.Sprintf("reference: operation %d does not take two arguments", op))
}

func power(a, b dual) dual {
	x, y := a.value, b.value
	if y == 2 && b.slope == 0 { // the common case, which math.Pow makes slow
		return dual{x * x, chain(2*x, a.slope)}
	}
	result := dual{value: math.Pow(x, y)}
	if a.slope != 0 && y != 0 {
		result.slope += y * math.Pow(x, y-1) * a.slope
	}
	if b.slope != 0 && result.value != 0 {
		result.slope += result.value * math.Log(x) * b.slope
	}
	return result
}

func sign(x float64) float64 {
	switch {
	case x > 0:
		return 1
	case x < 0:
		return -1
	}
	return math.Abs(x) // 0 or NaN
}

// modulo returns x - y floor(x/y), which has the sign of y. A result that
// rounds up to y becomes 0.
func modulo(x, y float64) float64 {
	r := x - float64(y*math.Floor(x/y)) // the conversion forbids a fused multiply-add
	if sign(r) == -sign(y) {
		r += y
	}
	if math.Abs(r) >= math.Abs(y) || sign(r) == -sign(y) {
		return 0
	}
	return r
}
