package orbit_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

func TestPixelsGoRowByRowAndTileAfterTile(t *testing.T) {
	pixels := orbit.Pixels{{X: []float64{1, 2, 3}, Y: []float64{10, 20}}, {X: []float64{4}, Y: []float64{30, 40}}}
	want := [][]float64{{1, 2, 3, 1, 2, 3, 4, 4}, {10, 10, 10, 20, 20, 20, 30, 40}}
	for axis, column := range want {
		for from := range column {
			for to := from; to <= pixels.Count(); to++ {
				got := make([]float64, to-from)
				if pixels.Fill(axis, from, got); !slices.Equal(got, column[from:to]) {
					t.Errorf("axis %d from %d is %v, want %v", axis, from, got, column[from:to])
				}
			}
		}
	}
	if at := []int{7, 0, 5, 6}; !reflect.DeepEqual(pixels.Pick(at), orbit.Pick(want, at)) {
		t.Errorf("the pixels %v are %v", at, pixels.Pick(at))
	}
	strip := orbit.Pixels{{X: []float64{1, 2}}, {X: []float64{3}}}
	if got := strip.Pick([]int{2, 1}); !reflect.DeepEqual(got, [][]float64{{3, 2}}) {
		t.Errorf("a strip gives %v", got)
	}
}
