package basin

import (
	"math"
	"math/bits"
	"slices"

	"github.com/dynatlas/dynatlas/internal/analysis/kronecker"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// grid builds the hashed table of orbit.Traps.
type grid struct {
	orbit.Traps
	scratch []float64
}

// newGrid returns a grid with 2^level cells to each of widths.
func newGrid(widths []float64, level int) *grid {
	g := &grid{}
	g.Weights = kronecker.Strides(len(widths))
	for _, width := range widths {
		side := math.Ldexp(width, -level)
		// Attractors favour round numbers, so no cell has its edge at one.
		g.Origin, g.PerCell = append(g.Origin, -side/math.Phi), append(g.PerCell, 1/side)
	}
	return g
}

func (g *grid) side(i int) float64 { return 1 / g.PerCell[i] }

// key returns a number that tells the cell of x from any other, but for a chance of 2^-64.
func (g *grid) key(x []float64) uint64 {
	g.scratch = g.Cell(g.scratch[:0], x)
	var key uint64
	for _, c := range g.scratch {
		key = (bits.RotateLeft64(key, 29) ^ uint64(int64(c))) * 0x9E3779B97F4A7C15
	}
	return key
}

// patch is the part of a sample that lies in one cell.
type patch struct {
	key    uint64
	lo, hi []float64
	points int
}

// patches returns the cells that points visit, the most visited first.
func (g *grid) patches(points [][]float64) []patch {
	var all []patch
	index := map[uint64]int{}
	for _, x := range points {
		key := g.key(x)
		at, seen := index[key]
		if !seen {
			at, index[key] = len(all), len(all)
			all = append(all, patch{key: key, lo: slices.Clone(x), hi: slices.Clone(x)})
		}
		p := &all[at]
		p.points++
		for i, value := range x {
			p.lo[i], p.hi[i] = min(p.lo[i], value), max(p.hi[i], value)
		}
	}
	slices.SortStableFunc(all, func(a, b patch) int { return b.points - a.points })
	return all
}

// entry is a box, with a point of each cell from which it is to be found.
type entry struct {
	box   orbit.Box
	cells [][]float64
}

// corners returns a point of each cell that a box of less than a cell's size
// meets, its centre first. In many dimensions, the first few have to do.
func (g *grid) corners(box orbit.Box) [][]float64 {
	const most = 16
	centre := make([]float64, len(box.Lo))
	for i := range centre {
		centre[i] = (box.Lo[i] + box.Hi[i]) / 2
	}
	points := [][]float64{centre}
	middle, lo, hi := g.Cell(nil, centre), g.Cell(nil, box.Lo), g.Cell(nil, box.Hi)
	for i := 0; i < len(centre) && len(points) < most; i++ {
		if lo[i] == hi[i] {
			continue
		}
		other := box.Lo[i]
		if lo[i] == middle[i] {
			other = box.Hi[i]
		}
		for _, x := range slices.Clone(points) {
			x = slices.Clone(x)
			x[i] = other
			points = append(points, x)
		}
	}
	return points
}

// traps returns the table of entries. Where two want one slot, a box's first
// cell wins over another's later ones, and then the earlier box.
func (g *grid) traps(entries []entry, single bool) *orbit.Traps {
	const slotsPerCell, leastSlots = 16, 4096 // so that few boxes are lost
	cells := 0
	for _, e := range entries {
		cells += len(e.cells)
	}
	t := g.Traps
	t.Slots = make([]int32, max(leastSlots, 1<<bits.Len(uint(slotsPerCell*cells/2))))
	claim := func(index int, points [][]float64) {
		for _, x := range points {
			if slot := &t.Slots[t.Slot(t.Cell(g.scratch[:0], x), single)]; *slot == 0 {
				*slot = int32(index + 1)
			}
		}
	}
	for index, e := range entries {
		t.Boxes = append(t.Boxes, e.box)
		claim(index, e.cells[:1])
	}
	for index, e := range entries {
		claim(index, e.cells[1:])
	}
	return &t
}
