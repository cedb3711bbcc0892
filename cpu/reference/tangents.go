package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// tangents carries an orthonormal frame along an orbit, with states over the
// scales that they had at first. The logs of the diagonals of the QR factors add
// up to the Lyapunov spectrum: the method of Benettin and others. It leaves out
// the drives, whose exponents are 0.
type tangents struct {
	run       *run
	states    []int // that are no drives
	frame     *frame
	jacobian  *mat.Dense
	own       *mat.Dense // its part for those states
	lu        *determinant
	units     []float64
	logGrowth []float64 // of each vector
	logVolume float64   // Σ ln|det J|
	measuring bool

	averages    averages
	sensitivity *sensitivity // nil without drives
}

func newTangents(r *run) *tangents {
	t := &tangents{run: r, jacobian: mat.NewDense(len(r.x), len(r.x), nil), units: r.units()}
	drives := r.system.Drives()
	for i := range r.x {
		if !slices.Contains(drives, i) {
			t.states = append(t.states, i)
		}
	}
	n := len(t.states)
	t.frame, t.own, t.lu, t.logGrowth = newFrame(n), mat.NewDense(n, n, nil), newDeterminant(n), make([]float64, n)
	if drives != nil {
		t.sensitivity = newSensitivity(len(r.x), drives)
	}
	return t
}

// advance takes the orbit on until its count of iterates is end.
func (t *tangents) advance(end int) {
	r := t.run
	before := make([]float64, len(r.x))
	for ; r.iterates < end && !r.ended; r.iterates++ {
		copy(before, r.x)
		for clock := range r.system.Timing().Steps(1) {
			r.move(clock, t.jacobian)
			changeUnits(t.jacobian, t.units)
			for k, i := range t.states {
				for l, j := range t.states {
					t.own.Set(k, l, t.jacobian.At(i, j))
				}
			}
			if t.measuring {
				logDet, _ := t.lu.of(t.own)
				t.logVolume += logDet
			}
			t.frame.carry(t.own)
			t.record()
			if t.sensitivity != nil {
				t.sensitivity.step(t.jacobian)
			}
		}
		if t.measuring {
			t.averages.add(float64(2*(r.iterates-r.budget.Transient)+1)/float64(r.budget.Steps)-1, t.logGrowth, t.pace(before))
		}
	}
}

// pace returns the squared distance from before to the present state, as a smooth function of both.
func (t *tangents) pace(before []float64) (sum float64) {
	for _, i := range t.states {
		move := t.run.difference(i, t.run.x[i], before[i]) / t.units[i]
		if t.run.isAngle(i) {
			move = math.Sin(math.Pi*move) / math.Pi
		}
		sum += move * move
	}
	return sum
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
