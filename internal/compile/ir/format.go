package ir

import "math"

// format describes a floating-point type.
type format struct {
	precision int // bits of the significand
	bias      int
}

var double, single = format{precision: 53, bias: 1023}, format{precision: 24, bias: 127}

// round rounds x to the format. After + - * / or sqrt in fp64 that gives the
// correctly rounded fp32 result (Figueroa, SIGNUM Newsletter 30(3), 1995).
func (f format) round(x float64) float64 { return Pick(f == single, float64(float32(x)), x) }

func (f format) binade(x float64) float64 {
	return Pick(f == single, float64(math.Float32bits(float32(x))>>23&0xFF), BinadeOf(x))
}

func (f format) pow2(biased float64) float64 {
	narrow := math.Float32frombits(math.Float32bits(float32(biased)+0x1p23) << 23)
	return Pick(f == single, float64(narrow), Pow2Of(biased))
}

// BinadeOf is Binade in fp64.
func BinadeOf(x float64) float64 { return float64(math.Float64bits(x) >> 52 & 0x7FF) }

// Pow2Of is Pow2 in fp64.
func Pow2Of(biased float64) float64 {
	return math.Float64frombits(math.Float64bits(biased+0x1p52) << 52)
}

// Pick is Select on the host.
func Pick(first bool, a, b float64) float64 {
	if first {
		return a
	}
	return b
}
