package ir

import "math/big"

// quarterReach bounds r² for |r| ≤ π/4, with room for a quotient rounded the other way.
const quarterReach = 0.62

// sinSeries is (r - sin r)/r³ and cosSeries is (cos r - 1 + r²/2)/r⁴, both in r².
var (
	sinSeries = series{hi: quarterReach, terms: 14, slack: 0.1, term: func(k int64) *big.Float {
		return overFactorial(alternating(k), 2*k+3)
	}}
	cosSeries = series{hi: quarterReach, terms: 14, slack: 0.1, term: func(k int64) *big.Float {
		return overFactorial(alternating(k), 2*k+4)
	}}
)

// reduced is an angle as quarters·π/2 + r + tail, with |r| ≤ π/4 and tail below r's last place.
type reduced struct{ quarters, r, tail Value }

// sinCos returns the sine and cosine within 2 ulp.
func (a reduced) sinCos() (sin, cos Value) {
	square := a.r.Square()
	// Adding 0 makes what is subtracted +0 at r = -0, and so sin(-0) = -0.
	s := a.r.Sub(a.r.Plus(0).Mul(square).Mul(sinSeries.at(square)))
	c := a.cosDeficit().From(1)

	// The sine and cosine of the whole quarters are 0 or ±1, so these products are exact.
	back := a.quarters.nearestMultiple(2).Sub(a.quarters)
	cosWhole, minusSinWhole := back.Abs().From(1), back.Mul(back.Abs().From(2))
	sin = s.Mul(cosWhole).Sub(c.Mul(minusSinWhole))
	cos = c.Mul(cosWhole).Add(s.Mul(minusSinWhole))
	return sin.Bounded(1), cos.Bounded(1)
}

// cosDeficit returns 1 - cos r.
func (a reduced) cosDeficit() Value {
	square := a.r.Square()
	return square.Times(0.5).Sub(square.Square().Mul(cosSeries.at(square)))
}

// tan returns the tangent within 2 ulp. The quotient would add up the rounding
// errors of a sine and a cosine, so both come with their tails.
func (a reduced) tan() Value {
	deficit := a.cosDeficit()
	sinHi, sinLo := fastTwoSum(a.r, a.tail.Mul(deficit.From(1)).Sub(sinSeries.cubic(a.r)))
	cosHi, cosLo := fastTwoSum(a.r.b.Const(1), deficit.Add(a.tail.Mul(a.r)).Neg())
	even := a.quarters.nearestMultiple(1).Equal(a.quarters)
	topHi, topLo := even.Select(sinHi, cosHi.Neg()), even.Select(sinLo, cosLo.Neg())
	bottomHi, bottomLo := even.Select(cosHi, sinHi), even.Select(cosLo, sinLo)
	quotient := topHi.Div(bottomHi)
	return quotient.Add(topLo.Sub(quotient.Mul(bottomLo)).Div(bottomHi)).orZero(a.r)
}
