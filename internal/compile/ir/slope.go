package ir

import "slices"

// slope is a partial derivative, kept as a sum of invariant coefficients times
// values that change, so that chains of constant factors cost one product a
// step. An empty slope is zero by structure, and costs nothing.
type slope []slopeTerm

// slopeTerm is coefficient·factor. The factor is the constant 1 in the invariant term.
type slopeTerm struct{ coefficient, factor Value }

func slopeOf(v Value) slope {
	one := v.b.Const(1)
	switch {
	case v.Invariant():
		return slope{{v, one}}
	case v.negated():
		return slope{{one.Neg(), v.Neg()}}
	}
	return slope{{one, v}}
}

// longestSlope keeps the search for like terms from growing with the model.
const longestSlope = 16

func (s slope) plus(other slope) slope {
	sum := slices.Clone(s)
	for _, term := range other {
		like := slices.IndexFunc(sum, func(t slopeTerm) bool { return t.factor == term.factor })
		if like < 0 {
			sum = append(sum, term)
			continue
		}
		sum[like].coefficient = sum[like].coefficient.Add(term.coefficient)
		if sum[like].coefficient.is(0) {
			sum = slices.Delete(sum, like, like+1)
		}
	}
	if len(sum) > longestSlope {
		return slopeOf(sum.value())
	}
	return sum
}

func (s slope) times(v Value) slope {
	if len(s) == 0 {
		return nil
	}
	if !v.Invariant() {
		coefficient, rest := v.b.Const(1), Value{}
		if len(s) == 1 {
			coefficient, rest = s[0].coefficient, s[0].factor
		} else {
			rest = s.value()
		}
		return slopeOf(rest.Mul(v)).times(coefficient)
	}
	// Spreading a factor over terms that had none would add products.
	bare := 0
	for _, term := range s {
		if term.coefficient.Abs().is(1) && !term.factor.is(1) {
			bare++
		}
	}
	if bare > 1 && !v.Abs().is(1) {
		s = slopeOf(s.value())
	}
	scaled := make(slope, len(s))
	for i, term := range s {
		scaled[i] = slopeTerm{term.coefficient.Mul(v), term.factor}
	}
	return scaled
}

// value returns the sum, or the zero Value for an empty slope.
func (s slope) value() Value {
	var sum Value
	for _, term := range s {
		sum = Sum(sum, term.coefficient.Mul(term.factor))
	}
	return sum
}

// Sum returns a + b, where a Value that does not exist is zero by structure.
func Sum(a, b Value) Value {
	switch {
	case !a.Exists():
		return b
	case !b.Exists():
		return a
	}
	return a.Add(b)
}

// Product returns a·b, where a Value that does not exist is zero by structure.
func Product(a, b Value) Value {
	if !a.Exists() || !b.Exists() {
		return Value{}
	}
	return a.Mul(b)
}

// OrZero returns v, or the constant 0 if v does not exist.
func (b *Builder) OrZero(v Value) Value {
	if !v.Exists() {
		return b.Const(0)
	}
	return v
}
