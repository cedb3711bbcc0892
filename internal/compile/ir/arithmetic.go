package ir

import "math"

// The methods of Value rewrite an expression only where every bit of the
// result stays the same, NaN's sign aside.

func (v Value) negated() bool { return v.node().op == Neg }

func (v Value) choosesInvariants() bool {
	return v.node().op == Select && !v.Invariant() && v.arg(1).Invariant() && v.arg(2).Invariant()
}

// Neg returns -v.
func (v Value) Neg() Value {
	if v.negated() {
		return v.arg(0)
	}
	return v.b.apply(Neg, v)
}

// Abs returns |v|.
func (v Value) Abs() Value {
	switch v.node().op {
	case Abs:
		return v
	case Neg:
		return v.arg(0).Abs()
	}
	return v.b.apply(Abs, v)
}

// Sqrt returns the square root of v.
func (v Value) Sqrt() Value { return v.b.apply(Sqrt, v) }

// Floor returns the greatest whole number not above v.
func (v Value) Floor() Value { return v.b.apply(Floor, v) }

// Add returns v + w.
func (v Value) Add(w Value) Value {
	switch {
	case w.negated():
		return v.Sub(w.arg(0))
	case v.negated():
		return w.Sub(v.arg(0))
	}
	return v.b.apply(Add, v, w)
}

// Sub returns v - w.
func (v Value) Sub(w Value) Value {
	switch {
	case w.is(0):
		return v
	case w.negated():
		return v.b.apply(Add, v, w.arg(0))
	}
	return v.b.apply(Sub, v, w)
}

// Mul returns v·w.
func (v Value) Mul(w Value) Value {
	for _, pair := range [][2]Value{{v, w}, {w, v}} {
		switch factor, other := pair[0], pair[1]; {
		case factor.is(1):
			return other
		case factor.is(-1):
			return other.Neg()
		case factor.negated() && !factor.Invariant():
			// The sign goes where it is free: into an invariant, or out to the next sum.
			if other.Invariant() {
				return factor.arg(0).Mul(other.Neg())
			}
			return factor.arg(0).Mul(other).Neg()
		case other.Invariant() && factor.choosesInvariants():
			return factor.arg(0).Select(factor.arg(1).Mul(other), factor.arg(2).Mul(other))
		}
	}
	return v.b.apply(Mul, v, w)
}

// Div returns v / w.
func (v Value) Div(w Value) Value {
	if x, known := w.Constant(); known {
		if fraction, exponent := math.Frexp(x); math.Abs(fraction) == 0.5 && max(exponent, -exponent) < 100 {
			return v.Times(1 / x)
		}
	}
	return v.b.apply(Div, v, w)
}

// Plus returns v + x.
func (v Value) Plus(x float64) Value { return v.Add(v.b.Const(x)) }

// Times returns v·x.
func (v Value) Times(x float64) Value { return v.Mul(v.b.Const(x)) }

// From returns x - v.
func (v Value) From(x float64) Value { return v.b.Const(x).Sub(v) }

// Inverse returns 1/v.
func (v Value) Inverse() Value { return v.b.Const(1).Div(v) }

// Square returns v·v.
func (v Value) Square() Value { return v.Mul(v) }

// Max returns v if v > w, and else w. So a NaN in v is ignored, and one in w is kept.
func (v Value) Max(w Value) Value {
	if v == w {
		return v
	}
	return v.b.apply(Max, v, w)
}

// Min returns v if v < w, and else w.
func (v Value) Min(w Value) Value {
	if v == w {
		return v
	}
	return v.b.apply(Min, v, w)
}

// Clamp returns v limited to [lo, hi]. NaN stays.
func (v Value) Clamp(lo, hi float64) Value { return v.b.Const(hi).Min(v.b.Const(lo).Max(v)) }

// Less returns the mask v < w.
func (v Value) Less(w Value) Value { return v.b.apply(Less, v, w) }

// LessEqual returns the mask v ≤ w.
func (v Value) LessEqual(w Value) Value { return v.b.apply(LessEqual, v, w) }

// Equal returns the mask v = w.
func (v Value) Equal(w Value) Value { return v.b.apply(Equal, v, w) }

// Below returns the mask v < x.
func (v Value) Below(x float64) Value { return v.Less(v.b.Const(x)) }

// AtMost returns the mask v ≤ x.
func (v Value) AtMost(x float64) Value { return v.LessEqual(v.b.Const(x)) }

// Above returns the mask v > x.
func (v Value) Above(x float64) Value { return v.b.Const(x).Less(v) }

// AtLeast returns the mask v ≥ x.
func (v Value) AtLeast(x float64) Value { return v.b.Const(x).LessEqual(v) }

// Is returns the mask v = x.
func (v Value) Is(x float64) Value { return v.Equal(v.b.Const(x)) }

// IsNumber returns the mask that v is not NaN. It avoids v == v, which shader
// compilers like to fold.
func (v Value) IsNumber() Value { return v.AtMost(math.Inf(1)) }

// IsFinite returns the mask that v is neither infinite nor NaN.
func (v Value) IsFinite() Value { return v.Abs().Below(math.Inf(1)) }

// And returns the conjunction of masks.
func (v Value) And(w Value) Value {
	switch {
	case v.is(0) || w.is(1) || v == w:
		return v
	case w.is(0) || v.is(1):
		return w
	}
	return v.b.apply(And, v, w)
}

// Or returns the disjunction of masks.
func (v Value) Or(w Value) Value {
	switch {
	case v.is(1) || w.is(0) || v == w:
		return v
	case w.is(1) || v.is(0):
		return w
	}
	return v.b.apply(Or, v, w)
}

// Not returns the complement of a mask.
func (v Value) Not() Value {
	if v.node().op == Not {
		return v.arg(0)
	}
	return v.b.apply(Not, v)
}

// Select returns yes where the mask v holds, and else no.
func (v Value) Select(yes, no Value) Value {
	switch {
	case v.is(1) || yes == no:
		return yes
	case v.is(0):
		return no
	case v.node().op == Not:
		return v.arg(0).Select(no, yes)
	}
	return v.b.apply(Select, v, yes, no)
}

// Choose is Select between constants.
func (v Value) Choose(yes, no float64) Value { return v.Select(v.b.Const(yes), v.b.Const(no)) }

// Number returns the mask v as 1 or 0.
func (v Value) Number() Value { return v.Choose(1, 0) }

// NonZero returns the mask v ≠ 0, which holds for NaN.
func (v Value) NonZero() Value {
	if v.node().op == Select {
		switch yes, no := v.arg(1), v.arg(2); {
		case yes.is(1) && no.is(0):
			return v.arg(0)
		case yes.is(0) && no.is(1):
			return v.arg(0).Not()
		}
	}
	return v.Is(0).Not()
}

// Nearest returns the whole number nearest to v, for |v| < 2^51 (2^22 in fp32).
func (v Value) Nearest() Value { return v.nearestMultiple(0) }

// nearestMultiple rounds v to a multiple of 2^power, by adding a number whose
// last place is that. |v| must be under a third of the number.
func (v Value) nearestMultiple(power int) Value {
	shifter := v.b.Const(math.Ldexp(1.5, v.b.format.precision-1+power))
	return v.Add(shifter).Sub(shifter)
}

// Binade returns the exponent of v plus Bias. It is 0 for zero and subnormals.
func (v Value) Binade() Value {
	if op := v.node().op; op == Abs || op == Neg {
		return v.arg(0).Binade()
	}
	return v.b.apply(Binade, v)
}

// Pow2 returns 2^(v - Bias) for a whole v from 1 to 2·Bias.
func (v Value) Pow2() Value { return v.b.apply(Pow2, v) }

// Bias returns the bias of the exponent field.
func (b *Builder) Bias() float64 { return float64(b.format.bias) }
