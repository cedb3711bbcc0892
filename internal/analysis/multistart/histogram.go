package multistart

import (
	"maps"
	"slices"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/store"
)

// Histogram counts the pixels of s by their number of attractors. It leaves out
// the tiles that are missing.
func Histogram(s *store.Store, missing []int) (map[int]int64, error) {
	byCount := make([]int64, job.MaxStarts+1)
	for tile := range s.Tiles.Count() {
		if _, isMissing := slices.BinarySearch(missing, tile); isMissing {
			continue
		}
		counts, err := store.Read[int32](s, store.Attractors, s.Tiles.Rect(tile))
		if err != nil {
			return nil, err
		}
		for _, count := range counts {
			byCount[min(max(count, 0), job.MaxStarts)]++
		}
	}
	pixels := maps.Collect(slices.All(byCount))
	maps.DeleteFunc(pixels, func(_ int, n int64) bool { return n == 0 })
	return pixels, nil
}
