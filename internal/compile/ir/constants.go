package ir

import (
	"math"
	"math/big"
	"sync"
)

// The functions' constants and polynomials are derived here, in multiple
// precision, for whichever format is in use. No table of digits is pasted in.

// piBits covers the reduction of the largest fp64 number, with some to spare.
const piBits = 1400

// seriesBits absorbs the cancellation among Chebyshev coefficients.
const seriesBits = 256

func ratio(a, b int64) *big.Float {
	return new(big.Float).SetPrec(seriesBits).Quo(big.NewFloat(float64(a)), big.NewFloat(float64(b)))
}

func product(a, b *big.Float) *big.Float { return new(big.Float).Mul(a, b) }

func scaled(x *big.Float, factor float64) *big.Float { return product(x, big.NewFloat(factor)) }

func inverse(x *big.Float) *big.Float { return new(big.Float).Quo(big.NewFloat(1), x) }

// arcSeries returns Σ sign^k / ((2k+1) n^(2k+1)): atan(1/n) for sign -1, atanh(1/n) for +1.
func arcSeries(n, sign float64) *big.Float {
	sum := new(big.Float).SetPrec(piBits)
	power := new(big.Float).SetPrec(piBits).Quo(big.NewFloat(1), big.NewFloat(n))
	for k := 1.0; power.MantExp(nil) > -piBits; k += 2 {
		sum.Add(sum, new(big.Float).Quo(power, big.NewFloat(k)))
		power.Quo(power, big.NewFloat(sign*n*n))
	}
	return sum
}

var (
	// Machin's formula.
	halfPi = sync.OnceValue(func() *big.Float {
		return new(big.Float).Sub(scaled(arcSeries(5, -1), 8), scaled(arcSeries(239, -1), 2))
	})
	atanHalf = sync.OnceValue(func() *big.Float { return arcSeries(2, -1) })

	// ln 2 = 2 atanh(1/3), and ln 10 = 3 ln 2 + 2 atanh(1/9).
	ln2  = sync.OnceValue(func() *big.Float { return scaled(arcSeries(3, 1), 2) })
	ln10 = sync.OnceValue(func() *big.Float {
		return new(big.Float).Add(scaled(ln2(), 3), scaled(arcSeries(9, 1), 2))
	})
)

// pieces splits x into a sum: a piece for each of places, which is a multiple
// of 2^-place, and a last one that is the rest, rounded. Small multiples of the
// short pieces are exact (Cody and Waite, Software Manual for the Elementary
// Functions, 1980).
func pieces(x *big.Float, places ...int) []float64 {
	rest := new(big.Float).Copy(x)
	var all []float64
	for _, place := range places {
		near, _ := rest.Float64()
		piece := math.Ldexp(math.Round(math.Ldexp(near, place)), -place)
		all = append(all, piece)
		rest.Sub(rest, big.NewFloat(piece))
	}
	last, _ := rest.Float64()
	return append(all, last)
}

// pair returns x as a number of the format and what that leaves out.
func (f format) pair(x *big.Float) (hi, lo float64) {
	parts := pieces(x, f.precision-x.MantExp(nil))
	return parts[0], parts[1]
}

// series is a power series that stands for a function on [lo, hi].
type series struct {
	lo, hi float64
	terms  int // enough to converge there
	term   func(k int64) *big.Float

	// slack is the error allowed, in units of the last place of 1.
	slack float64

	fitted sync.Map // format to coefficients
}

// coefficients returns the shortest polynomial, constant term first, that
// Chebyshev economisation finds within the slack (Lanczos, Applied Analysis, 1956).
func (s *series) coefficients(f format) []float64 {
	if known, found := s.fitted.Load(f); found {
		return known.([]float64)
	}
	terms := make([]*big.Float, s.terms)
	for k := range terms {
		terms[k] = s.term(int64(k))
	}
	chebyshev := monicChebyshev(s.lo, s.hi, s.terms)
	allowed := math.Ldexp(s.slack, 1-f.precision)
	for degree := s.terms - 1; degree > 0; degree-- {
		top, _ := terms[degree].Float64()
		allowed -= math.Abs(top) * 2 * math.Pow((s.hi-s.lo)/4, float64(degree))
		if allowed < 0 {
			break
		}
		for k, c := range chebyshev[degree][:degree] {
			terms[k].Sub(terms[k], product(terms[degree], c))
		}
		terms = terms[:degree]
	}
	fitted := make([]float64, len(terms))
	for k, term := range terms {
		fitted[k], _ = term.Float64()
	}
	s.fitted.Store(f, fitted)
	return fitted
}

// monicChebyshev returns the first count monic Chebyshev polynomials of [lo, hi].
func monicChebyshev(lo, hi float64, count int) [][]*big.Float {
	middle, quarter := scaled(ratio(1, 2), lo+hi), scaled(ratio(1, 4), hi-lo)
	all := [][]*big.Float{{ratio(1, 1)}}
	for n := 1; n < count; n++ {
		next := []*big.Float{ratio(0, 1)}
		for k, c := range all[n-1] {
			next[k].Sub(next[k], product(middle, c))
			next = append(next, new(big.Float).Copy(c))
		}
		if n >= 2 {
			weight := scaled(product(quarter, quarter), Pick(n == 2, 2, 1))
			for k, c := range all[n-2] {
				next[k].Sub(next[k], product(weight, c))
			}
		}
		all = append(all, next)
	}
	return all
}

// at evaluates the series. Long ones run as two chains, to halve the latency.
func (s *series) at(z Value) Value {
	coefficients := s.coefficients(z.b.format)
	horner := func(x Value, first, stride int) Value {
		k := first + (len(coefficients)-1-first)/stride*stride
		sum := z.b.Const(coefficients[k])
		for k -= stride; k >= 0; k -= stride {
			sum = sum.Mul(x).Plus(coefficients[k])
		}
		return sum
	}
	if len(coefficients) < 6 {
		return horner(z, 0, 1)
	}
	square := z.Square()
	return horner(square, 0, 2).Add(horner(square, 1, 2).Mul(z))
}

// overFactorial returns sign/n!.
func overFactorial(sign, n int64) *big.Float {
	factorial := new(big.Float).SetPrec(seriesBits).SetInt(new(big.Int).MulRange(1, n))
	return new(big.Float).Quo(ratio(sign, 1), factorial)
}

func alternating(k int64) int64 { return 1 - 2*(k%2) }
