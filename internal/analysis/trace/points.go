package trace

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Finite reports whether x holds no NaN and no infinity.
func Finite(x []float64) bool {
	return !slices.ContainsFunc(x, func(value float64) bool { return !(math.Abs(value) <= math.MaxFloat64) })
}

// Row returns entry k of each column.
func Row(columns [][]float64, k int) []float64 {
	x := make([]float64, len(columns))
	for i, column := range columns {
		x[i] = column[k]
	}
	return x
}

// Rows returns the given entries of each column, as points.
func Rows(columns [][]float64, which []int) [][]float64 {
	points := make([][]float64, len(which))
	for j, k := range which {
		points[j] = Row(columns, k)
	}
	return points
}

// Columns returns one or more points as a column for each coordinate.
func Columns(points [][]float64) [][]float64 {
	columns := make([][]float64, len(points[0]))
	for i := range columns {
		columns[i] = Row(points, i)
	}
	return columns
}

// NewRandom returns the same sequence every time.
func NewRandom() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// Spread returns at most count of items, in an order that has no pattern.
func Spread[T any](items []T, count int) []T {
	picked := make([]T, 0, min(count, len(items)))
	for _, k := range NewRandom().Perm(len(items))[:cap(picked)] {
		picked = append(picked, items[k])
	}
	return picked
}

// NewPoints returns count points at the origin.
func NewPoints(count, states int) [][]float64 {
	all := make([]float64, count*states)
	return slices.AppendSeq(make([][]float64, 0, count), slices.Chunk(all, states))
}

// Clone returns a deep copy.
func Clone(points [][]float64) [][]float64 {
	clone := NewPoints(len(points), len(points[0]))
	for k, x := range points {
		copy(clone[k], x)
	}
	return clone
}

// Indexes returns 0, 1, … n-1.
func Indexes(n int) []int {
	all := make([]int, n)
	for k := range all {
		all[k] = k
	}
	return all
}

// Bounds returns the corners of the least box that holds the points.
func Bounds(points [][]float64) (lo, hi []float64) {
	n := len(points[0])
	corners := append(append(make([]float64, 0, 2*n), points[0]...), points[0]...)
	lo, hi = corners[:n:n], corners[n:]
	for _, x := range points {
		for i, value := range x {
			if value < lo[i] {
				lo[i] = value
			} else if value > hi[i] {
				hi[i] = value
			}
		}
	}
	return lo, hi
}
