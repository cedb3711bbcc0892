package ir

import "math"

// Error-free transformations, without fused multiply-add. See Dekker,
// Numer. Math. 18 (1971) 224.

// twoSum returns a + b rounded, and the rounding error.
func twoSum(a, b Value) (sum, err Value) {
	sum = a.Add(b)
	partB := sum.Sub(a)
	return sum, a.Sub(sum.Sub(partB)).Add(b.Sub(partB))
}

// fastTwoSum is twoSum for |a| ≥ |b|, or where the sum is exact.
func fastTwoSum(a, b Value) (sum, err Value) {
	sum = a.Add(b)
	return sum, a.Sub(sum).Add(b)
}

// leading returns v rounded to the given number of bits.
func (v Value) leading(bits int) Value {
	spread := v.Times(math.Ldexp(1, v.b.format.precision-bits) + 1)
	return spread.Sub(spread.Sub(v))
}

// halves splits v into two parts whose products with each other are exact.
func (v Value) halves() (hi, lo Value) {
	hi = v.leading(v.b.format.precision / 2)
	return hi, v.Sub(hi)
}

// twoProduct returns a·b rounded, and the rounding error.
func twoProduct(a, b Value) (product, err Value) {
	aHi, aLo := a.halves()
	bHi, bLo := b.halves()
	product = a.Mul(b)
	return product, aHi.Mul(bHi).Sub(product).Add(aHi.Mul(bLo)).Add(aLo.Mul(bHi)).Add(aLo.Mul(bLo))
}

// signed returns -v where x < 0, and else v.
func (v Value) signed(x Value) Value { return x.Below(0).Select(v.Neg(), v) }

// signBit returns the mask that v is negative or -0.
func (v Value) signBit() Value { return v.Below(0).Or(v.Inverse().Below(0)) }

// orZero returns x where that is 0, and else v: an odd function keeps the sign of zero.
func (v Value) orZero(x Value) Value { return x.Is(0).Select(x, v) }
