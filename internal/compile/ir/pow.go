package ir

import "math"

// mostMultiplications is the largest whole exponent that becomes multiplication.
// The error of that grows with the exponent, and that of the general method does not.
const mostMultiplications = 8

// wholeExponent returns y as an integer, if it is a constant small enough to multiply out.
func wholeExponent(y Value) (int, bool) {
	n, known := y.Constant()
	return int(n), known && n == math.Floor(n) && math.Abs(n) <= mostMultiplications
}

// wholePower returns v^n by repeated squaring.
func (v Value) wholePower(n int) Value {
	switch {
	case n < 0:
		return v.wholePower(-n).Inverse()
	case n == 0:
		return v.b.Const(1)
	case n == 1:
		return v
	case n%2 == 1:
		return v.wholePower(n - 1).Mul(v)
	}
	return v.wholePower(n / 2).Square()
}

// pow returns v^y within 4 ulp, with the special cases of IEEE 754: a negative
// base is NaN unless y is whole.
func (v Value) pow(y Value) Value {
	if n, whole := wholeExponent(y); whole {
		return v.wholePower(n)
	}
	b := v.b
	size := v.Abs()
	logHi, logLo := size.preciseLog()

	// Every exponent beyond this limit is even, and takes any base but 1 out of range.
	limit := math.Ldexp(1, b.format.precision+16)
	y = y.Clamp(-limit, limit)
	hi, err := twoProduct(logHi, y)
	inRange := hi.Abs().Below(b.format.expLimit())
	power := exponential(hi, inRange.Select(err.Add(logLo.Mul(y)), b.Const(0)), 0)

	atZero := y.Above(0).Select(b.Const(0), y.Below(0).Select(b.Inf(), y))
	finite := size.Below(math.Inf(1))
	power = size.Is(0).Select(atZero, finite.Select(power, size.IsNumber().Select(atZero.Inverse(), size)))

	whole := y.Floor().Equal(y)
	odd := whole.And(y.Times(0.5).Floor().Times(2).Equal(y).Not())
	power = odd.And(v.signBit()).Select(power.Neg(), power)
	power = whole.Not().And(v.Below(0).And(finite)).Select(b.NaN(), power)
	return y.Is(0).Or(v.Is(1)).Select(b.Const(1), power)
}
