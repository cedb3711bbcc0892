package ir

import (
	"math"
	"math/big"
)

// Logarithms take x = 2^k (1 + f) with 1 + f between √½ and √2, and use
// ln(1 + f) = 2 atanh s for s = f/(2 + f).

// atanhReach bounds s².
const atanhReach = 0.0295

// logSeries is (2 atanh s - 2s)/s³ in s², and logTail is what follows its first term.
var (
	logSeries = series{hi: atanhReach, terms: 16, slack: 6, term: func(k int64) *big.Float {
		return ratio(2, 2*k+3)
	}}
	logTail = series{hi: atanhReach, terms: 16, slack: 0.3, term: func(k int64) *big.Float {
		return ratio(2, 2*k+5)
	}}
)

// logParts returns k and f for a positive finite v, which may be subnormal.
func (v Value) logParts() (k, f Value) {
	b := v.b
	lift := 2 * b.format.precision
	tiny := v.Below(math.Ldexp(1, 8-b.format.bias))
	normal := v.Mul(tiny.Choose(math.Ldexp(1, lift), 1))
	binade := normal.Times(math.Sqrt2 / 2).Binade()
	// The quarter keeps the other factor in range for the largest numbers.
	mantissa := normal.Times(0.25).Mul(binade.From(2*b.Bias() + 1).Pow2())
	return binade.Sub(tiny.Choose(b.Bias()-1+float64(lift), b.Bias()-1)), mantissa.Plus(-1)
}

// logOrSpecial returns log where v is positive and finite, and else what IEEE 754 asks for.
func (v Value) logOrSpecial(log Value) Value {
	notPositive := v.Is(0).Choose(math.Inf(-1), math.NaN())
	return v.Above(0).Select(v.Below(math.Inf(1)).Select(log, v), notPositive)
}

// Log returns ln v within 2 ulp: -inf at 0, and NaN below it.
func (v Value) Log() Value { return logarithm(v, Value{}) }

// log1p returns ln(1 + v) within 2 ulp: -inf at -1, NaN below it, and v itself where that is
// tiny. The rounding error δ of u = 1 + v comes back as ln(u + δ) = ln u + δ/u.
func (v Value) log1p() Value {
	u := v.Plus(1)
	return logarithm(u, v.Sub(u.Plus(-1)).Mul(u.Inverse())).orZero(v)
}

// logarithm returns ln v + tail, where tail is tiny or absent.
func logarithm(v, tail Value) Value {
	k, f := v.logParts()
	s := f.Div(f.Plus(2))
	z := s.Square()
	// 2s = f - h + s·h for h = f²/2, so that the leading term, f, is exact.
	h := f.Square().Times(0.5)
	parts := v.b.format.ln2Pieces()
	small := s.Mul(h.Add(z.Mul(logSeries.at(z)))).Add(Sum(k.Times(parts[1]), tail))
	return v.logOrSpecial(k.Times(parts[0]).Add(f.Sub(h.Sub(small))))
}

// RoughLog returns ln v within 0.002, for a few operations. Zero gives a large negative number.
func (v Value) RoughLog() Value {
	b := v.b
	binade := v.Binade().Min(b.Const(2*b.Bias() - 1))
	f := v.Mul(binade.From(2 * b.Bias()).Pow2()).Plus(-1)
	// A cubic that meets ln(1 + f) at 0 and 1.
	fraction := f.Times(0.1085).Plus(-0.4006).Mul(f).Plus(math.Ln2 + 0.4006 - 0.1085).Mul(f)
	return binade.Plus(-b.Bias()).Times(math.Ln2).Add(fraction)
}

// preciseLog returns ln v as a sum, good to about ten more bits than the format
// has, for a positive finite v.
//
// With s cut to a third of the bits, its cube is exact. The rest of s comes
// back through atanh s = atanh cut + atanh δ, δ = (s - cut)/(1 - s·cut).
func (v Value) preciseLog() (hi, lo Value) {
	k, f := v.logParts()
	cut := f.Div(f.Plus(2)).leading(v.b.format.precision / 3)
	fHi, fLo := f.halves()
	excess := f.Sub(cut.Times(2)).Sub(cut.Mul(fHi)).Sub(cut.Mul(fLo))
	delta := excess.Div(f.Plus(2).Sub(f.Mul(cut)))

	square := cut.Square()
	cube := square.Mul(cut)
	third := cube.Times(2.0 / 3)
	thirdError := cube.Sub(third).Times(2).Sub(third).Times(1.0 / 3)

	parts := v.b.format.ln2Pieces()
	hi, firstError := fastTwoSum(k.Times(parts[0]), cut.Times(2))
	hi, secondError := fastTwoSum(hi, third)
	errors := firstError.Add(secondError).Add(thirdError).Add(k.Times(parts[1]))
	tail := cube.Mul(square).Mul(logTail.at(square)).Add(delta.Mul(delta.Square().Times(2.0 / 3).Plus(2)))
	return fastTwoSum(hi, errors.Add(tail))
}

// log10 is exact at the powers of ten.
func (v Value) log10() Value {
	hi, lo := v.preciseLog()
	scaleHi, scaleLo := v.b.format.pair(inverse(ln10()))
	product, err := twoProduct(hi, v.b.Const(scaleHi))
	return v.logOrSpecial(product.Add(err.Add(lo.Times(scaleHi)).Add(hi.Times(scaleLo))))
}
