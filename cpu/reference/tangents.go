package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// tangents carries an orthonormal frame along an orbit, with states over the
// scales that they had at first. The logs of the diagonals of the QR factors add
// up to the Lyapunov spectrum: the method of Benettin and others.
type tangents struct {
	run       *run
	frame     *frame
	jacobian  *mat.Dense
	lu        *determinant
	units     []float64
	logGrowth []float64 // of each vector
	logVolume float64   // Σ ln|det J|
	measuring bool
}

func newTangents(r *run) *tangents {
	n := len(r.x)
	return &tangents{
		run: r, frame: newFrame(n), jacobian: mat.NewDense(n, n, nil),
		lu: newDeterminant(n), units: r.units(), logGrowth: make([]float64, n),
	}
}

func (t *tangents) startMeasuring() { t.measuring = true }

// advance takes the orbit on until its count of iterates is end.
func (t *tangents) advance(end int) {
	r := t.run
	for ; r.iterates < end && !r.ended; r.iterates++ {
		for clock := range r.system.Timing().Steps(1) {
			r.move(clock, t.jacobian)
			if t.measuring {
				logDet, _ := t.lu.of(t.jacobian)
				t.logVolume += logDet
			}
			changeUnits(t.jacobian, t.units)
			t.frame.carry(t.jacobian)
			t.record()
		}
	}
}

func (t *tangents) record() {
	if t.measuring {
		for i := range t.logGrowth {
			t.logGrowth[i] += math.Log(math.Abs(t.frame.r.At(i, i)))
		}
	} else if stretch := math.Abs(t.frame.r.At(0, 0)); stretch == 0 || !isFinite(stretch) {
		t.frame.reset() // the leading vector was lost before it counted
	}
}

// measurement describes the growth of tangent vectors over the measured steps.
type measurement struct {
	lyapunov []float64

	// L is the log growth of the leading vector, and a line is fitted to it at the ends of the blocks.
	halfway, total float64 // L after half of the blocks, and after all the steps
	drift          float64 // D: the rise of the line
	scatter        float64 // s: the deviation of L from the line

	shear     float64 // H: the growth that shear alone gives, if volume is preserved
	expansion float64 // the largest factor by which a scale has risen
}

func (t *tangents) measurement(growth [blocks + 1]float64, alignment int) measurement {
	m := measurement{lyapunov: slices.Clone(t.logGrowth), halfway: growth[blocks/2], total: t.logGrowth[0], expansion: 1}
	for i, unit := range t.run.units() {
		m.expansion = max(m.expansion, unit/t.units[i])
	}
	iterates := float64(t.run.budget.Steps)

	// The determinant keeps a strong contraction that QR loses to rounding.
	if last := len(m.lyapunov) - 1; last > 0 {
		if others := floats.Sum(m.lyapunov[:last]); !math.IsInf(others, -1) {
			m.lyapunov[last] = t.logVolume - others
		}
	}
	floats.Scale(1/float64(t.run.system.Timing().Steps(t.run.budget.Steps)), m.lyapunov)
	slices.Sort(m.lyapunov)
	slices.Reverse(m.lyapunov)

	if math.Abs(t.logVolume) <= 1 {
		m.shear = math.Log1p(iterates / float64(max(alignment, 1)))
	}
	if math.IsInf(m.total, -1) {
		m.drift = m.total
		return m
	}
	times := floats.Span(make([]float64, blocks+1), 0, 1)
	intercept, slope := stat.LinearRegression(times, growth[:], nil, false)
	squares := 0.0
	for b, time := range times {
		residual := growth[b] - intercept - slope*time
		squares += residual * residual
	}
	m.drift, m.scatter = slope, math.Sqrt(squares/(blocks-1))
	return m
}
