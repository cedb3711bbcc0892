package parse

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
)

// The values that pastedHead declares. None is special, so that a wrong reading shows.
const a, b, k, beta, x, y = 1.7, 0.6, 3.0, 0.45, 0.35, 0.8

const pastedHead = "param a = 1.7, b = 0.6, k = 3, beta = 0.45; state x = 0.35, y = 0.8\ny' = 0\n"

// A closed form may order a few operations otherwise than the text does.
const pastedTolerance = 1e-14

// checkValue checks the state x after one step of the model that ends with text.
func checkValue(t *testing.T, text string, want float64) {
	t.Helper()
	scope, err := Model("pasted.map", pastedHead+text)
	if err != nil {
		t.Errorf("%q: %v", text, err)
		return
	}
	env := scope.System.Resolve(nil)
	if env.Step(); !scalar.EqualWithinAbsOrRel(env.State[0], want, pastedTolerance, pastedTolerance) {
		t.Errorf("%q: x = %v, want %v", text, env.State[0], want)
	}
}

func TestPastedTextHasItsOwnLanguagesValue(t *testing.T) {
	const logistic, henon = a * x * (1 - x), 1 - a*x*x + y
	for text, want := range map[string]float64{
		// LaTeX
		`x_{n+1} = a x_n \left( 1 - x_n \right) \label{eq:map} \tag{2.1}`:           logistic,
		`x_{n+1} &=& 1 - a x_n^2 + y_n, \nonumber \\[2pt]`:                          henon,
		"x_{n+1} =& 1 - a x_n^{2} \\notag \\\\\n &\\quad + y_n.":                    henon,
		"& x_{n+1} = 1 - a x_n^2 + y_n":                                             henon,
		"x_{t+1} = \\biggl( a x_t\n \\left(1 - x_t\\right) \\biggr)":                logistic,
		`x_{n+1} = x_n + b - \frac{k}{2\pi}\sin(2\pi x_n)`:                          x + b - k/(2*math.Pi)*math.Sin(2*math.Pi*x),
		`x_{n+1} = x_n \exp\left[ a \left( 1 - \dfrac{x_n}{k} \right) \right]`:      x * math.Exp(a*(1-x/k)),
		`$x_{n+1} = \beta\, x_n\ y_n + \sqrt{x_n}^3 - \frac{1}{2}\left|y_n\right|$`: beta*x*y + math.Pow(x, 1.5) - y/2,
		`x_{n+1} = a{x_n}(1 - {x_n}) - {x_n}`:                                       logistic - x,
		`x' = a\beta x^{\frac{1}{3}} + 2 \times 10^{-3}`:                            a*beta*math.Cbrt(x) + 0.002,

		// Python and NumPy
		"x' = x*np.exp(a*(1 - x/k))":                       x * math.Exp(a*(1-x/k)),
		"x' = np.mod(x - k*np.sin(y), 2*np.pi)":            x - k*math.Sin(y) + 2*math.Pi,
		"x' = math.tau*math.e**-x - math.fabs(-y)":         2*math.Pi*math.Exp(-x) - y,
		"x' = numpy.where(x < 0.5, np.maximum(x, y), 0)":   y,
		"x' = np.arctan2(y, x) + np.power(a, 3) - a**b**k": math.Atan2(y, x) + a*a*a - math.Pow(a, b*b*b),
		"x' = (1 - a*x**2  # fold\n      + y)":             henon,

		// MATLAB, R, Julia, Mathematica and Fortran
		"%{\nx' = 0\n%}\nx(n+1) = 1 - a.*x(n).^2 ... % fold\n + y(n); % 1": henon,
		"x' = a*x*(1 - x)\n%{\n + 1\n%}":                                   logistic,
		"%{\nx' = a*x*(1 - x)":                                             logistic,
		"x[t+1] = ifelse*x[t]\nparam ifelse = 2":                           2 * x,
		"x' = 1 - a*x^2 #= fold =# + y":                                    henon,
		"#===== map =====#\nx' = 1 .- a .* sin.(x) .+ y\n#==========#":     1 - a*math.Sin(x) + y,
		"#= the map\nx' = a*x*(1 - x)\n#=====#":                            logistic,
		"x[n + 1] = a x[n] (* growth *) (1 - x[n])":                        logistic,
		"x' = 1.0d0 - a*x**2 &\n  & + y":                                   henon,

		// C and JavaScript
		"x' = x + k/(2*M_PI)*sin(M_PI_2*y) /* kick */ - pow(M_E, b); // 2": x + k/(2*math.Pi)*math.Sin(math.Pi/2*y) - math.Exp(b),
		"x' = std::max(x, y)*std::round(2.5)":                              3 * y,
		"x' = Math.max(x, y)*Math.cos(Math.PI*b)*(!(x > y) && !!y)":        y * math.Cos(math.Pi*b),

		// PDFs
		"xn+1 = xn + b[a – β xn yn – k xn],": x + b*(a-beta*x*y-k*x),
		"xₙ₊₁ = 1 − a xₙ² + yₙ":              henon,
		"x′ = 2·10^2 x²√y ∗ (x > 0 ∧ y > 0)": 200 * x * x * math.Sqrt(y),
		"x′ = |x − a| |y| + a(x > 0)\f":      (a-x)*y + a,
	} {
		checkValue(t, text, want)
	}
}

func TestNewSpellingsReserveNoName(t *testing.T) {
	for name := range strings.FieldsSeq("tau np math Math std M_PI M_E PI TWO_PI fabs where lfloor begin label quad else const x_new f") {
		checkValue(t, "param "+name+" = 5\nx' = "+name+"*x + "+name+".*y", 5*x+5*y)
	}
	checkValue(t, "param np = 2, pi = 3, exp = 4\nx' = np*np.pi + pi*np.exp(x) + exp", 2*math.Pi+3*math.Exp(x)+4)
}

func TestWhatFollowsAPercentSign(t *testing.T) {
	for _, mark := range []string{"%", "%%", "//", ".%", "%/%"} {
		for _, rest := range []string{
			"1", "(1)", "1.0f", "2L", "1.", "-1", "y", "a", "β", "(2*np.pi)", "np.pi", "tau", "math.tau", "TWO_PI", "twoPi", "2π", "2PI", "Math.PI",
			"(2*Math.PI);", "M_PI", "(2.0*M_PI) // wrap", "(2*Pi) % wrap", `2\pi`, "std::numbers::pi", "1 # wrap", "1; y2 = 3", "1,", "2*pi - pi", "1 == 0",
			"y(n)", "y_n", "(2 *", "1 + ...", "sqrt(2)", "float(k)", "np.sqrt(2)", "1/2x", "1 if x > 0 else 0", "2 ? a : b",
		} {
			checkRefusal(t, pastedHead+"x' = (x + a) ‸"+strings.Replace(mark, ".", "", 1)+" "+rest, "starts a comment")
			if _, err := Model("test.map", pastedHead+"x' = (x + a) "+mark+" "+rest); err == nil {
				t.Errorf("%s %s is dropped", mark, rest)
			}
		}
	}
	for _, text := range []string{
		"x' = ((x + a)\n ‸% 1)", "x' = (x + a)\n    ‸% TWO_PI;", "x' = max(x ‸% 1, y)", "x' = x\nparam c = 7 ‸// 2", "x' = x\nrequire x ‸% 2 < 1",
	} {
		checkRefusal(t, pastedHead+text, "starts a comment")
	}
	for _, comment := range []string{
		"", "growth", "see eq. 3", "a = 1.4", "a in the paper", "x -> y", "x, y", "2D map", "1st line", "[12]", "------", "max", "mod 1",
		"tau is the delay", "N", "1/day", "a (growth)", "x: prey", "3 4", "pi over two",
	} {
		for _, mark := range []string{" % ", " %% ", " // "} {
			checkValue(t, "x' = a*x"+mark+comment, a*x)
		}
	}
	for _, text := range []string{"x' = a*x; % 1", "x' = a*x\n% 1", "x' = a*x # % 1", "x' = a* % 2\nx", "param c = 1 in [0, 2] % 0.9\nx' = a*x"} {
		checkValue(t, text, a*x)
	}
}

// TestFormsWithOneReadingAreAccepted holds the near relatives of forms that are refused.
func TestFormsWithOneReadingAreAccepted(t *testing.T) {
	for text, want := range map[string]float64{
		`x_{n+1}={\frac {a x_{n}}{1+x_{n}}}`:         a * x / (1 + x),
		`x' = {\beta x + a}`:                         beta*x + a,
		"state z = 0.5 mod 1; z' = {z + b}; x' = z'": 0.5 + b - 1,
		`x' = \sqrt[x + y] + a`:                      math.Sqrt(x+y) + a,
		"x' = x[a - 1] + y[b]":                       x*(a-1) + y*b,
		"x' = if(x>1||-x>-1, a, b)":                  a,
		"param e2 = 4; x' = 1e2*x":                   100 * x,
		"param e4 = 4; default steps = 2e4; x' = e4": 4,
		"state e1 = 2e1; e1' = 0; x' = e1":           20,
	} {
		checkValue(t, text, want)
	}
}
