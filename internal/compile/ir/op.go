package ir

import "math"

// Op is a primitive operation. Less to Not give masks, which only And, Or, Not
// and the first argument of Select take. All else is on numbers.
type Op uint8

// The operations, by their number of arguments.
const (
	Const Op = iota
	Any      // a number that does not matter, so that a store of it may be left out
	Read
	Register // an integer register, as a number

	Neg
	Abs
	Sqrt
	Floor
	Binade // the biased exponent field: 0 for zero and subnormals
	Pow2   // the number with this biased exponent field and no mantissa
	Lookup // the entry of Program.Table at this index, which is whole and in range

	Add
	Sub
	Mul
	Div
	Max // a if a > b, else b: so b if either is NaN
	Min // a if a < b, else b

	Less
	LessEqual
	Equal
	And
	Or
	Not

	Select
)

// Arity returns the number of arguments of op.
func (op Op) Arity() int {
	switch {
	case op <= Register:
		return 0
	case op <= Lookup || op == Not:
		return 1
	case op == Select:
		return 3
	}
	return 2
}

// IsMask reports whether op gives a mask.
func (op Op) IsMask() bool { return op >= Less && op <= Not }

// format describes a floating-point type.
type format struct {
	precision int // bits of the significand
	bias      int
}

var (
	double = format{precision: 53, bias: 1023}
	single = format{precision: 24, bias: 127}
)

// round rounds x to the format. After + - * / or sqrt in fp64 that gives the
// correctly rounded fp32 result (Figueroa, SIGNUM Newsletter 30(3), 1995).
func (f format) round(x float64) float64 {
	if f == single {
		return float64(float32(x))
	}
	return x
}

// apply folds an operation on constants. Masks are 0 and 1.
func (f format) apply(op Op, a, b float64) float64 {
	switch op {
	case Neg:
		return -a
	case Abs:
		return math.Abs(a)
	case Sqrt:
		return math.Sqrt(a)
	case Floor:
		return math.Floor(a)
	case Binade:
		if f == single {
			return float64(math.Float32bits(float32(a)) >> 23 & 0xFF)
		}
		return BinadeOf(a)
	case Pow2:
		if f == single {
			return float64(math.Float32frombits(math.Float32bits(float32(a)+0x1p23) << 23))
		}
		return Pow2Of(a)
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return a * b
	case Div:
		return a / b
	case Max:
		return pick(a > b, a, b)
	case Min:
		return pick(a < b, a, b)
	case Less:
		return pick(a < b, 1, 0)
	case LessEqual:
		return pick(a <= b, 1, 0)
	case Equal:
		return pick(a == b, 1, 0)
	case Not:
		return 1 - a
	}
	panic("ir: no folding for this operation")
}

// BinadeOf is Binade in fp64.
func BinadeOf(x float64) float64 { return float64(math.Float64bits(x) >> 52 & 0x7FF) }

// Pow2Of is Pow2 in fp64.
func Pow2Of(biased float64) float64 {
	return math.Float64frombits(math.Float64bits(biased+0x1p52) << 52)
}

func pick(first bool, a, b float64) float64 {
	if first {
		return a
	}
	return b
}
