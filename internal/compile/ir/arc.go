package ir

import (
	"math"
	"math/big"
)

// atanReach is the largest ratio that goes to the series directly.
const atanReach = 0.4375

// atanSeries is (atan t - t)/t³ in t².
var atanSeries = series{hi: atanReach * atanReach, terms: 30, slack: 0.3, term: func(k int64) *big.Float {
	return ratio(-alternating(k), 2*k+3)
}}

// atan2 returns the angle of the point (x, y) within 2 ulp, with the special cases of IEEE 754.
func atan2(y, x Value) Value {
	b := y.b
	steep := x.Abs().Less(y.Abs())
	short, long := steep.Select(x.Abs(), y.Abs()), steep.Select(y.Abs(), x.Abs())
	endless := long.Is(math.Inf(1))
	short = endless.Select(short.Is(math.Inf(1)).Number(), short)
	long = endless.Or(long.Is(0)).Select(b.Const(1), long)
	hi, lo := octantAngle(short, long)

	// The angle is turns·π/2 plus or minus that of the first octant.
	backwards := x.signBit()
	turns := steep.Select(b.Const(1), backwards.Choose(2, 0))
	sign := steep.Select(backwards.Choose(1, -1), backwards.Choose(-1, 1))
	quarterHi, quarterLo := b.format.pair(halfPi())
	sum, err := fastTwoSum(turns.Times(quarterHi), sign.Mul(hi))
	angle := sum.Add(err.Add(turns.Times(quarterLo)).Add(sign.Mul(lo)))
	angle = y.signBit().Select(angle.Neg(), angle)
	return x.IsNumber().And(y.IsNumber()).Select(angle, b.NaN()).Bounded(math.Pi)
}

// octantAngle returns atan(short/long) as a sum, for 0 ≤ short ≤ long. It turns
// the point back by atan c, for c = 0, 1/2 or 1, where short - c·long is exact.
func octantAngle(short, long Value) (hi, lo Value) {
	b := short.b
	low := short.LessEqual(long.Times(atanReach))
	middling := short.LessEqual(long.Times(0.7))
	by := func(atHalf, atOne float64) Value { return low.Select(b.Const(0), middling.Choose(atHalf, atOne)) }

	// Scaling keeps the sum finite and the halving exact.
	scale := low.Select(b.Const(1), long.Above(1).Choose(0.25, 4))
	short, long = short.Mul(scale), long.Mul(scale)
	c := by(0.5, 1)
	t := short.Sub(c.Mul(long)).Div(long.Add(c.Mul(short)))

	halfHi, halfLo := b.format.pair(atanHalf())
	oneHi, oneLo := b.format.pair(scaled(halfPi(), 0.5))
	hi, err := fastTwoSum(by(halfHi, oneHi), t)
	return hi, err.Add(by(halfLo, oneLo)).Add(atanSeries.cubic(t))
}

// asinSeries is (asin s - s)/s³ in s², for |s| ≤ 1/2.
var asinSeries = series{hi: 0.25, terms: 34, slack: 0.3, term: func(k int64) *big.Float {
	term := ratio(1, 2*k+3)
	for n := int64(1); n <= k+1; n++ {
		term = product(term, ratio(2*n-1, 2*n))
	}
	return term
}}

// arcParts returns asin s as s + rest. Where the mask near holds s is v, and
// elsewhere it is √((1 - |v|)/2), whose arcsine is half of acos |v|.
func (v Value) arcParts() (near, s, rest Value) {
	near = v.Abs().AtMost(0.5)
	square := near.Select(v.Square(), v.Abs().From(1).Times(0.5))
	s = near.Select(v, square.Sqrt())
	return near, s, s.Mul(square).Mul(asinSeries.at(square))
}

// quarterLess returns π/2 - (s + rest).
func quarterLess(s, rest Value) Value {
	hi, lo := s.b.format.pair(halfPi())
	sum, err := fastTwoSum(s.b.Const(hi), s.Neg())
	return sum.Add(err.Plus(lo).Sub(rest))
}

func (v Value) asin() Value {
	near, s, rest := v.arcParts()
	return near.Select(s.Add(rest), quarterLess(s.Times(2), rest.Times(2)).signed(v)).Bounded(math.Pi / 2)
}

func (v Value) acos() Value {
	near, s, rest := v.arcParts()
	complement := quarterLess(s, rest)
	return near.Select(complement, v.Below(0).Select(complement, s.Add(rest)).Times(2)).Bounded(math.Pi)
}
