package kronecker

import (
	"math"
	"testing"
)

func TestStridesSolveTheirEquation(t *testing.T) {
	for dimensions := 1; dimensions <= 4; dimensions++ {
		phi := 1 / Strides(dimensions)[0]
		if miss := math.Pow(phi, float64(dimensions+1)) - phi - 1; !(math.Abs(miss) < 1e-14) { // a few roundings
			t.Errorf("%d dimensions: φ = %v misses its equation by %v", dimensions, phi, miss)
		}
	}
}

// Random points would miss a quarter of 4096 by 28, as a standard deviation, and by over 70 in some of these pairs.
func TestEachPairOfCoordinatesIsEven(t *testing.T) {
	const points, tolerance = 4096, 40
	for _, dimensions := range []int{2, 3, 4, 5, 18} {
		var corner [18][18]int
		for k := range points {
			point := Point(k, dimensions)
			for i, x := range point {
				for j, y := range point[:i] {
					if x < 0.5 && y < 0.5 {
						corner[i][j]++
					}
				}
			}
		}
		for i := range dimensions {
			for j, count := range corner[i][:i] {
				if max(count-points/4, points/4-count) > tolerance {
					t.Errorf("%d dimensions: %d points in a quarter of the plane %d, %d", dimensions, count, i, j)
				}
			}
		}
	}
}
