package ir

import (
	"math"
	"math/big"
)

// expSeries is (e^r - 1 - r)/r² for |r| ≤ ln(2)/2.
var expSeries = series{lo: -0.35, hi: 0.35, terms: 20, slack: 0.6, term: func(k int64) *big.Float {
	return overFactorial(1, k+2)
}}

// expLimit returns an argument beyond which e^x is 0 or infinite, even when halved.
func (f format) expLimit() float64 { return float64(f.bias+f.precision+2) * math.Ln2 }

// ln2Pieces splits ln 2 so that the first piece times any exponent is exact.
func (f format) ln2Pieces() []float64 { return pieces(ln2(), f.precision*3/5) }

// Exp returns e^v within 2 ulp. It overflows to infinity and underflows gradually.
func (v Value) Exp() Value { return exponential(v, Value{}, 0) }

// exponential returns 2^shift·e^(x + tail), where tail is tiny or absent.
func exponential(x, tail Value, shift float64) Value {
	e := splitExponential(x, tail, shift)
	return e.r.Add(e.beyondLinear).Plus(1).Mul(e.first.Pow2()).Mul(e.second.Pow2())
}

// exponentialParts is e^x as 2^k·(1 + r + beyondLinear), for x = k·ln 2 + r. The biased
// exponents first and second are the halves of k, since 2^k itself may be out of range.
type exponentialParts struct{ r, rError, beyondLinear, first, second Value }

func splitExponential(x, tail Value, shift float64) exponentialParts {
	b := x.b
	x = x.Clamp(-b.format.expLimit(), b.format.expLimit())
	k := x.Times(1 / math.Ln2).Nearest()
	parts := b.format.ln2Pieces()
	small := k.Times(parts[1])
	if tail.Exists() {
		small = small.Sub(tail)
	}
	head := x.Sub(k.Times(parts[0]))
	r := head.Sub(small)
	beyondLinear := r.Square().Mul(expSeries.at(r))
	both := k.Plus(2*b.Bias() + shift)
	first := both.Times(0.5).Floor()
	return exponentialParts{r, head.Sub(r).Sub(small), beyondLinear, first, both.Sub(first)}
}

// expm1 returns e^v - 1 within 2 ulp: -1 at -inf, and v itself where that is tiny. It shares
// its series with Exp, which is its slope, and takes the 1 from 2^k before any rounding.
func (v Value) expm1() Value {
	e := splitExponential(v, Value{}, 0)
	scale, one := e.first.Pow2(), e.second.From(2*v.b.Bias()).Pow2()
	rest := e.beyondLinear.Add(e.rError)
	return scale.Sub(one).Add(scale.Mul(e.r)).Add(scale.Mul(rest)).Mul(e.second.Pow2()).orZero(v)
}

// sinhSeries is (sinh x - x)/x³ in x², for |x| ≤ 1.
var sinhSeries = series{hi: 1, terms: 14, slack: 0.1, term: func(k int64) *big.Float {
	return overFactorial(1, 2*k+3)
}}

func (v Value) sinh() Value {
	half := exponential(v.Abs(), Value{}, -1)
	large := half.Sub(v.b.Const(0.25).Div(half)).signed(v)
	return v.Abs().Below(1).Select(sinhSeries.odd(v), large)
}

func (v Value) cosh() Value {
	half := exponential(v.Abs(), Value{}, -1)
	return half.Add(v.b.Const(0.25).Div(half))
}

// tanhSwitch is where 1 - 2/(e^2x + 1) stops cancelling.
const tanhSwitch = 0.625

// tanhSeries is (tanh x - x)/x³ in x².
var tanhSeries = series{hi: tanhSwitch * tanhSwitch, terms: 26, slack: 0.3, term: func(k int64) *big.Float {
	// tanh' = 1 - tanh² gives each odd coefficient from those before.
	odd := []*big.Float{ratio(1, 1)}
	for n := int64(1); n <= k+1; n++ {
		sum := ratio(0, 1)
		for i := range n {
			sum.Add(sum, product(odd[i], odd[n-1-i]))
		}
		odd = append(odd, product(sum, ratio(-1, 2*n+1)))
	}
	return odd[k+1]
}}

// tanh returns tanh v, and its slope without the cancellation in 1 - tanh².
func (v Value) tanh() (value, slope Value) {
	deficit := v.b.Const(2).Div(v.Abs().Times(2).Exp().Plus(1))
	small := tanhSeries.odd(v).orZero(v)
	value = v.Abs().Below(tanhSwitch).Select(small, deficit.From(1).signed(v))
	return value.Bounded(1), deficit.Mul(deficit.From(2))
}

// odd returns x + x³·s(x²).
func (s *series) odd(x Value) Value { return x.Add(s.cubic(x)) }

// cubic returns x³·s(x²).
func (s *series) cubic(x Value) Value {
	square := x.Square()
	return x.Mul(square).Mul(s.at(square))
}
