package kernel

import (
	"math"

	"github.com/dynatlas/dynatlas/internal/compile/ir"
)

// tangents carries vectors along an orbit, with their exponent bits in counters.
//
// Up to four states, that is one vector and a volume of each dimension. Beyond,
// there is a vector for each state, orthogonalised at every step (Benettin et
// al., Meccanica 15 (1980) 9): less often loses the small exponents.
type tangents struct {
	w         *walker
	vectors   vectors
	exponents ir.Array
	units     ir.Array // stay as they were at the start, so that growth of the orbit itself shows

	volumes      []*volume
	inverseNorms ir.Array
}

func (w *walker) newTangents() *tangents {
	count := w.states
	if count <= largestUnrolled {
		count = 1
	}
	t := &tangents{
		w: w, vectors: w.newVectors(count, w.states), exponents: w.Array(count), units: w.Array(w.states),
		inverseNorms: w.Array(count),
	}
	for k := count + 1; k <= w.states; k++ {
		t.volumes = append(t.volumes, w.newVolume(k))
	}
	return t
}

// seed returns the i-th first vector: a reflection in a plane of no
// special direction, since an axis can lie in an invariant subspace.
func (t *tangents) seed(i ir.Int) []ir.Value {
	w := t.w
	normal := func(index ir.Value) ir.Value {
		turns := index.Plus(1).Times(math.Phi)
		return turns.Sub(turns.Floor()).Plus(0.5)
	}
	length := w.Const(0)
	for j := range w.states {
		length = length.Add(normal(w.Const(float64(j))).Square())
	}
	vector := w.axis(i, w.states)
	for k := range vector {
		vector[k] = vector[k].Sub(normal(w.Float(i)).Mul(normal(w.Const(float64(k))).Times(2).Div(length)))
	}
	return vector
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
	for _, v := range t.volumes {
		w.SetAll(v.minors, w.constants(v.minors.Len, 0))
	}
	t.restart()
}

// restart makes the vectors' growth so far 0, and seeds any that has vanished.
func (t *tangents) restart() {
	w, f := t.w, t.frame()
	w.SetAll(t.exponents, w.constants(t.exponents.Len, 0))
	w.SetAll(t.inverseNorms, w.constants(t.inverseNorms.Len, 0))
	for _, v := range t.volumes {
		seeds := make([][]ir.Value, w.states)
		for i := range seeds {
			seeds[i] = t.seed(ir.Fixed(i))
		}
		v.restart(seeds) // a reflection is its own transpose
	}
	t.vectors.each(func(i ir.Int) {
		scaled := t.inUnits(f, i)
		norm := dot(scaled, scaled).Sqrt()
		fresh := t.seed(i)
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
		return t.w.cost + 3*n*n*n
	}
	return t.w.cost / 2
}

// step carries the vectors through a step of the map.
func (t *tangents) step(f frame, step *ir.Step) {
	w, jacobian := t.w, f.jacobian(step)
	if t.vectors.count == 1 {
		t.vectors.multiply(jacobian)
		for _, v := range t.volumes {
			v.step(f, step)
		}
		return
	}
	t.vectors.each(func(i ir.Int) {
		vector := t.vectors.orthogonalise(w.apply(jacobian, t.vectors.at(i)), i, w.states, t.inverseNorms)
		exponent, factor := w.binade(magnitude(vector))
		vector = times(vector, factor)
		t.vectors.set(i, vector)
		w.SetAt(t.exponents, i, w.GetAt(t.exponents, i).Add(exponent))
		norm := dot(vector, vector)
		w.SetAt(t.inverseNorms, i, norm.Above(0).Select(norm.Inverse(), w.Const(0)))
	})
}

// endGroup ends a group of steps.
func (t *tangents) endGroup() {
	if t.vectors.count == 1 {
		t.w.rescale(t.vectors.entries, t.exponents.At(0))
	}
	for _, v := range t.volumes {
		v.endGroup()
	}
}

// freeStuck frees the entries that decay beside the others, as along an invariant axis.
func (t *tangents) freeStuck() {
	for i, v := range t.volumes {
		if i == 0 {
			t.w.freeStuck(t.vectors.entries)
		}
		if v.minors.Len > 1 {
			t.w.freeStuck(v.minors)
		}
	}
}

// growth returns the log of the growth of a vector, by the given logarithm.
func (t *tangents) growth(f frame, i ir.Int, log func(ir.Value) ir.Value) ir.Value {
	scaled := t.inUnits(f, i)
	return log(dot(scaled, scaled)).Times(0.5).Add(t.w.GetAt(t.exponents, i).Times(math.Ln2))
}

// totals returns the log growth for each exponent after a number of steps, with
// that of the first vector first, and the log growth of volumes.
func (t *tangents) totals(f frame, steps ir.Value) (each []ir.Value, volume ir.Value) {
	w := t.w
	logs := w.HoldAll(w.constants(t.vectors.count, 0))
	t.vectors.each(func(i ir.Int) { w.SetAt(logs, i, t.growth(f, i, ir.Value.Log)) })
	each = w.GetAll(logs)
	volume = fold(each, ir.Value.Add)
	for _, v := range t.volumes {
		next := v.growth(steps)
		next = volume.Is(math.Inf(-1)).Select(volume, next) // no box outlasts its sides, whatever the rounding says
		each, volume = append(each, remainder(next, volume)), next
	}
	return each, volume
}

// outOfRange returns the mask that a product may have left the range between two rescalings.
func (t *tangents) outOfRange(totals []ir.Value) ir.Value {
	w := t.w
	if t.vectors.count > 1 || w.timing.Steps(w.groupSize(t.cost())) == 1 || w.careful || w.loopsOverClock() {
		return w.Truth(false)
	}
	if last := len(t.volumes) - 1; last >= 0 && t.volumes[last].factor.Exists() {
		totals = totals[:last+1]
	}
	return w.all(totals, ir.Value.IsFinite).Not()
}
