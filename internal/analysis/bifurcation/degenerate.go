package bifurcation

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dynatlas/dynatlas/internal/analysis/kronecker"
)

// A multiplier also reaches 1 where cycles cease to be isolated. No branches
// meet there, so it is no fold or transcritical point. This file tells them apart.

// mapDegenerates reports whether the map leaves a sum of states unchanged all
// over the box at n's values of the axes, though not beside them. The identity
// does, which ρ f(x) + (1 - ρ) x is at ρ = 0.
func (n *node) mapDegenerates() bool {
	const beside = 0.01 / math.Phi // along each axis; far more than the error of n
	if !n.nearlySingular() {
		return false
	}
	positions := slices.Clone(n.u[n.states:])
	vectors, values := n.changes(positions).weakest()
	if vectors == nil {
		return false
	}
	for k, position := range positions {
		positions[k] += math.Copysign(beside*float64(k+1), 0.5-position)
	}
	elsewhere, size := n.changes(positions), 0.0
	for i := range elsewhere.rows {
		size = math.Hypot(size, floats.Dot(elsewhere.row(i), vectors[0]))
	}
	return size > 100*negligible && values[0] <= nearBranching*size
}

// changes returns, a row each, what one iterate adds to points all over the box.
func (f *family) changes(positions []float64) matrix {
	rows := 4*f.states + 8
	changes := newMatrix(rows, f.states)
	for k := range rows {
		gap := f.iterate(append(f.inBox(kronecker.Point(k+1, f.states)), positions...), 1, nil).gap
		if size := largest(gap); finite(size) {
			floats.ScaleTo(changes.row(k), 1/max(1, size), gap)
		}
	}
	return changes
}

// onLineOfCycles reports whether, as far as rounding can tell, cycles go on
// from n along its critical eigenvector while the axes stand still. They seem to
// where a branch runs off to infinity, and a term such as exp(-x) vanishes beside x.
func (n *node) onLineOfCycles() bool {
	const probe, iterations = 0.05, 4 // even a cusp of a slow map has left a trace so far away
	one := n.at(n.u[n.states:])
	for _, side := range []float64{probe, -probe} {
		u := moved(n.u[:n.states], side, n.right)
		for range iterations {
			im := one.iterate(u, n.period, n.path)
			if largest(im.gap) <= 10*negligible*max(1, largest(u)) {
				return true
			}
			system := im.gapJacobian(1)
			copy(system.row(n.states), n.right)
			step := system.solve(padded(im.gap, system.rows))
			if step == nil {
				break
			}
			u = moved(u, -1, step)
		}
	}
	return false
}
