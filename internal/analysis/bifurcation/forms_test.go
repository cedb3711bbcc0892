package bifurcation

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

// Values and Jacobians must match the reference's dual numbers, and the higher
// derivatives must match differences of those.
func TestDerivativesOfEveryOperation(t *testing.T) {
	for _, update := range []string{
		"sin(x*y)", "cos(x*y)", "tan(x*y)", "asin(x*y)", "acos(x*y)", "atan(x*y)", "atan2(x, y^2)", "atan2(y^3, -x)",
		"sinh(x*y)", "cosh(x*y)", "tanh(x*y)", "exp(x*y)", "log(x + y^2)", "log10(x + y^2)", "sqrt(x + y^2)",
		"expm1(x*y)", "log1p(x*y)", "x*y^2*exp(1000*x)/(1 + exp(1000*x))", "x^2*y + y/(1 + exp(3000*x))",
		"x/y - y", "x^y", "(-x)^3*y^-2", "2^(x*y)", "(x*y)^1.5", "abs(x - y)^3", "min(x^3, y)*max(x, y^4)",
		"mod(7*x*y, y)^3", "floor(5*y)*ceil(-6*x)*round(-4*x)*sign(x - y)*x^3*y",
		"if(x > y or not (y <= 1 and x != 0), sqrt(-x), x^2*y^2)",
	} {
		s := load(t, "state x = 0; state y = 0; x' = "+update+"; y' = y", nil)
		f := &family{analysis: &analysis{states: 2, forcing: 1, scale: []float64{1, 1}}}
		f.use(compile(s.Map, nil, make([]bool, 2), nil))
		m := reference.NewMap(s.System, map[syntax.Var]float64{})
		const x, y, h = 0.4, 0.7, 1e-4
		byX := func(dx, dy float64) float64 {
			_, jacobian := m.Step([]float64{x + dx*h, y + dy*h}, 0)
			return jacobian.At(0, 0)
		}
		next, jacobian := m.Step([]float64{x, y}, 0)
		im := f.iterate([]float64{x, y}, 1, nil)
		forms := f.forms([]float64{x, y}, 1, nil, []complex128{1, 0}, []complex128{0, 1i}, []complex128{1, 0})
		for _, check := range []struct {
			name           string
			got, want, tol float64
		}{
			{"f", im.gap[0] + x, next[0], 1e-14},
			{"f_x", im.jacobian.data[0], jacobian.At(0, 0), 1e-13},
			{"f_y", im.jacobian.data[1], jacobian.At(0, 1), 1e-13},
			{"f_xy", imag(forms.pq[0]), (byX(0, 1) - byX(0, -1)) / (2 * h), 1e-6},
			{"f_xx", real(forms.pr[0]), (byX(1, 0) - byX(-1, 0)) / (2 * h), 1e-6},
			{"f_xyx", imag(forms.pqr[0]), (byX(1, 1) - byX(1, -1) - byX(-1, 1) + byX(-1, -1)) / (4 * h * h), 1e-5},
		} {
			if math.IsNaN(check.got) || !scalar.EqualWithinAbsOrRel(check.got, check.want, check.tol, check.tol) {
				t.Errorf("%s: %s = %v, want %v", update, check.name, check.got, check.want)
			}
		}
	}
}
