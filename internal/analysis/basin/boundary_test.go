package basin

import (
	"image"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
)

func TestMeasuresOfAStraightBoundary(t *testing.T) {
	// The boundary runs through one of five columns of boxes, and divides them 1 to 3.
	area := image.Rect(0, 0, 20, 8)
	grid := basinGrid{area, slices.Repeat(append(slices.Repeat([]int32{1}, 9), slices.Repeat([]int32{2}, 11)...), 8)}
	var sums entropySums
	sums.addBoxes(grid, area, image.Pt(4, 4))
	want := -0.25*math.Log(0.25) - 0.75*math.Log(0.75)
	if basin, boundary := sums.entropies(); !scalar.EqualWithinAbs(basin, want/5, 1e-15) || !scalar.EqualWithinAbs(boundary, want, 1e-15) {
		t.Errorf("entropies %v and %v, want %v and %v", basin, boundary, want/5, want)
	}
	var pairs uncertaintySums
	if pairs.addPairs(grid, area); pairs.exponent() != 1 {
		t.Errorf("uncertainty exponent %v, want 1", pairs.exponent())
	}
}
