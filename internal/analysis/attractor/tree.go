package attractor

import (
	"math"

	"github.com/dynatlas/dynatlas/internal/analysis/trace"
)

// leafSize is the number of points that are quicker to scan than to divide.
const leafSize = 8

// tree is a k-d tree under the maximum norm (Bentley, Commun. ACM 18 (1975)
// 509). It is implicit in the order of the points, and a search allocates
// nothing: it may run many times for each pixel.
type tree struct {
	points [][]float64
	axis   []uint8 // for the middle point of each range, the coordinate that it divides
}

// newTree reorders points and keeps them.
func newTree(points [][]float64) *tree {
	t := &tree{points: points, axis: make([]uint8, len(points))}
	t.divide(0, len(points))
	return t
}

func (t *tree) divide(first, end int) {
	if end-first <= leafSize {
		return
	}
	lo, hi := trace.Bounds(t.points[first:end])
	widest := 0
	for i := range lo {
		if hi[i]-lo[i] > hi[widest]-lo[widest] {
			widest = i
		}
	}
	middle := (first + end) / 2
	partition(t.points[first:end], middle-first, widest)
	t.axis[middle] = uint8(widest)
	t.divide(first, middle)
	t.divide(middle+1, end)
}

// partition puts in place k the point that sorting by axis would, with no
// greater point before it and no smaller one after (Hoare's FIND).
func partition(points [][]float64, k, axis int) {
	for first, last := 0, len(points)-1; first < last; {
		pivot := points[k][axis]
		i, j := first, last
		for i <= j {
			for points[i][axis] < pivot {
				i++
			}
			for points[j][axis] > pivot {
				j--
			}
			if i <= j {
				points[i], points[j] = points[j], points[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			first = i
		}
		if k < i {
			last = j
		}
	}
}

// neighbour is a point of a tree, with its distance from a query.
type neighbour struct {
	index    int
	distance float64
}

// nearest fills found with the points nearest to query, the nearest first.
func (t *tree) nearest(query []float64, found []neighbour) {
	for k := range found {
		found[k].distance = math.Inf(1)
	}
	t.search(0, len(t.points), query, found)
}

func (t *tree) search(first, end int, query []float64, found []neighbour) {
	for end-first > leafSize {
		middle := (first + end) / 2
		t.offer(middle, query, found)
		gap := query[t.axis[middle]] - t.points[middle][t.axis[middle]]
		if gap < 0 {
			t.search(first, middle, query, found)
			first = middle + 1
		} else {
			t.search(middle+1, end, query, found)
			end = middle
		}
		if math.Abs(gap) >= found[len(found)-1].distance {
			return
		}
	}
	for index := first; index < end; index++ {
		t.offer(index, query, found)
	}
}

// offer inserts a point into found, if it is near enough.
func (t *tree) offer(index int, query []float64, found []neighbour) {
	k := len(found) - 1
	distance := 0.0
	for i, value := range t.points[index] {
		d := math.Abs(value - query[i])
		if d >= found[k].distance {
			return
		}
		if d > distance {
			distance = d
		}
	}
	for ; k > 0 && found[k-1].distance > distance; k-- {
		found[k] = found[k-1]
	}
	found[k] = neighbour{index, distance}
}
