package kernel

import (
	"math"

	"github.com/dynatlas/dynatlas/internal/ir"
)

// tangents carries vectors along an orbit, with their exponent bits in counters.
//
// In the plane that is one vector and the product of the determinants. Beyond it
// there is a vector for each state, orthogonalised at every step (Benettin et
// al., Meccanica 15 (1980) 9): less often loses the small exponents.
type tangents struct {
	w         *walker
	vectors   vectors
	exponents ir.Array
	units     ir.Array // stay as they were at the start, so that growth of the orbit itself shows

	volume         ir.Array // the plane's product of determinants
	volumeExponent ir.Var
	determinant    ir.Value // if it is the same at every step

	inverseNorms ir.Array
}

func (w *walker) newTangents() *tangents {
	count := w.states
	if count == 2 {
		count = 1
	}
	return &tangents{
		w: w, vectors: w.newVectors(count, w.states), exponents: w.Array(count), units: w.Array(w.states),
		volume: w.Array(1), volumeExponent: w.Var(), inverseNorms: w.Array(count),
	}
}

// seed returns entry k of the i-th first vector: a reflection in a plane of no
// special direction, since an axis can lie in an invariant subspace.
func (t *tangents) seed(i ir.Int, k int) ir.Value {
	w := t.w
	normal := func(index ir.Value) ir.Value {
		turns := index.Plus(1).Times(math.Phi)
		return turns.Sub(turns.Floor()).Plus(0.5)
	}
	length := w.Const(0)
	for j := range w.states {
		length = length.Add(normal(w.Const(float64(j))).Square())
	}
	reflected := normal(w.Float(i)).Mul(normal(w.Const(float64(k))).Times(2).Div(length))
	return w.Float(i).Is(float64(k)).Number().Sub(reflected)
}

// frame returns the coordinates of the vectors.
func (t *tangents) frame() frame {
	units := t.w.GetAll(t.units)
	for i, period := range t.w.model.Periods {
		if period.Exists() {
			units[i] = period
		}
	}
	return t.w.newFrame(units)
}

// inUnits returns a vector as states over their units.
func (t *tangents) inUnits(f frame, i ir.Int) []ir.Value {
	if f.scaled {
		return t.vectors.at(i)
	}
	return zip(t.vectors.at(i), f.weights, ir.Value.Mul)
}

// start sets the units and the first vectors.
func (t *tangents) start() {
	w := t.w
	w.SetAll(t.units, w.units())
	w.Forget(t.vectors.entries)
	t.vectors.each(func(i ir.Int) { t.vectors.set(i, w.constants(w.states, 0)) })
	t.restart()
}

// restart makes the vectors' growth so far 0, and seeds any that has vanished.
func (t *tangents) restart() {
	w, f := t.w, t.frame()
	w.SetAll(t.exponents, w.constants(t.exponents.Len, 0))
	w.SetAll(t.inverseNorms, w.constants(t.inverseNorms.Len, 0))
	w.Set(t.volume.At(0), w.Const(1))
	w.Set(t.volumeExponent, w.Const(0))
	t.vectors.each(func(i ir.Int) {
		scaled := t.inUnits(f, i)
		norm := dot(scaled, scaled).Sqrt()
		fresh := make([]ir.Value, w.states)
		for k := range fresh {
			fresh[k] = t.seed(i, k)
		}
		if !f.scaled {
			fresh = zip(fresh, f.units, ir.Value.Mul)
		}
		usable := norm.Above(0).And(norm.IsFinite())
		t.vectors.set(i, selected(usable, times(t.vectors.at(i), norm.Inverse()), fresh))
	})
}

// cost estimates the operations that step adds to those of the map.
func (t *tangents) cost() int {
	if n := t.w.states; n > 2 {
		return t.w.cost + 4*n*n*n
	}
	return t.w.cost / 2
}

// step carries the vectors through a step of the map.
func (t *tangents) step(f frame, step *ir.Step) {
	w, jacobian := t.w, f.jacobian(step)
	if w.states <= 2 {
		t.vectors.multiply(jacobian)
		if w.states == 2 {
			t.extendVolume(w.OrZero(compound(jacobian, 2)[0][0]))
		}
		return
	}
	t.vectors.each(func(i ir.Int) {
		vector := t.vectors.orthogonalise(w.apply(jacobian, t.vectors.at(i)), i, w.states, t.inverseNorms)
		exponent, scale := w.binade(magnitude(vector))
		vector = times(vector, scale)
		t.vectors.set(i, vector)
		w.SetAt(t.exponents, i, w.GetAt(t.exponents, i).Add(exponent))
		norm := dot(vector, vector)
		w.SetAt(t.inverseNorms, i, norm.Above(0).Select(norm.Inverse(), w.Const(0)))
	})
}

func (t *tangents) extendVolume(determinant ir.Value) {
	if t.w.forcing == 1 && determinant.Invariant() {
		t.determinant = determinant
		return
	}
	t.w.Set(t.volume.At(0), t.w.Get(t.volume.At(0)).Mul(determinant))
}

// tidy ends a group of steps.
func (t *tangents) tidy() {
	if t.w.states <= 2 {
		t.w.rescale(t.vectors.entries, t.exponents.At(0))
	}
	if t.w.states == 2 && !t.determinant.Exists() {
		t.w.rescale(t.volume, t.volumeExponent)
	}
}

// growth returns the log of the growth of a vector, by the given logarithm.
func (t *tangents) growth(f frame, i ir.Int, log func(ir.Value) ir.Value) ir.Value {
	scaled := t.inUnits(f, i)
	return log(dot(scaled, scaled)).Times(0.5).Add(t.w.GetAt(t.exponents, i).Times(math.Ln2))
}

// totals returns the log growth for each exponent after a number of steps, with
// that of the first vector first, and the log growth of volumes.
func (t *tangents) totals(f frame, steps float64) (each []ir.Value, volume ir.Value) {
	w := t.w
	logs := w.HoldAll(w.constants(t.vectors.count, 0))
	t.vectors.each(func(i ir.Int) { w.SetAt(logs, i, t.growth(f, i, ir.Value.Log)) })
	each = w.GetAll(logs)
	switch {
	case w.states != 2:
		return each, fold(each, ir.Value.Add)
	case t.determinant.Exists():
		volume = t.determinant.Abs().Log().Times(steps)
	default:
		volume = scaledLog(w.Get(t.volume.At(0)), w.Get(t.volumeExponent))
	}
	return append(each, remainder(volume, each[0])), volume
}

// outOfRange returns the mask that a product may have left the range between two rescalings.
func (t *tangents) outOfRange(first, volume ir.Value) ir.Value {
	w := t.w
	if w.states > 2 || w.groupSize(t.cost())*w.forcing == 1 || w.careful || w.loopsOverClock() {
		return w.Truth(false)
	}
	if t.determinant.Exists() {
		return first.IsFinite().Not()
	}
	return first.IsFinite().And(volume.IsFinite()).Not()
}
