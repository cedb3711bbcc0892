//go:build cgo && !darwin

package gpu

import (
	"math"
	"testing"

	"github.com/dynatlas/dynatlas/cpu"
	"github.com/dynatlas/dynatlas/cpu/reference"
	"github.com/dynatlas/dynatlas/internal/engine/enginetest"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// TestOrbitsThatCancelOrOverflow runs them on all three engines. Each exponent is a closed form.
func TestOrbitsThatCancelOrOverflow(t *testing.T) {
	e := openForLong(t)
	for text, exponent := range map[string]float64{
		"x' = 0.5*x + 1/(1 + exp(1000*x)) + 0.5":                -math.Ln2,
		"x' = 0.5*x + 1/cosh(900*x)^2 + (1 + (3*x)^800)^-2 + 1": -math.Ln2,
		"x' = 0.5*x + exp(1000*x*x)/(1 + exp(1000*x*x)) - 0.58": -math.Ln2, // at 0.84 the slope of exp overflows, and exp does not
		"x' = 0.25*x + 0.1/(1 + (2/x)^4) + 0.1*exp(-1/x)":       math.Log(0.25),
		// These leave 0 from 1e-30, for the fixed points ln 2 and 1.
		"let q = exp(-x); x' = if(x == 0.3, 1e-30, 2*log(2)*(1 - q))": math.Log(math.Ln2),
		"x' = if(x == 0.3, 1e-30, log(x + 1)/log(2))":                 -math.Log(2 * math.Ln2),
	} {
		b := enginetest.NewBatch(t, "state x = 0.3; "+text)
		native := b.Solve(t, cpu.Open(orbit.Choice{}))
		enginetest.SameBits(t, b.Solve(t, e), native)
		for _, r := range []*orbit.Results{native, b.Solve(t, reference.Open(orbit.Choice{}))} {
			if r.Class[0] != orbit.Periodic || r.Period[0] != 1 || !(math.Abs(r.Lyapunov[0][0]-exponent) < 1e-9) {
				t.Errorf("%s: %v with period %d and exponent %v, want a fixed point with %v", text, r.Class[0], r.Period[0], r.Lyapunov[0][0], exponent)
			}
		}
	}
}
