package tiles

import (
	"math"
	"slices"
	"testing"
)

func TestShardsCoverEachTileOnce(t *testing.T) {
	for count := 1; count <= 130; count++ {
		for _, shards := range []int{1, 2, 7, 64, 200} {
			var all []int
			for index := range shards {
				share := Shard{index, shards}.Rotate(count).Tiles(count)
				if len(share) < count/shards || len(share) > count/shards+1 {
					t.Fatalf("shard %d/%d has %d of %d tiles", index, shards, len(share), count)
				}
				all = append(all, share...)
			}
			slices.Sort(all)
			if len(slices.Compact(all)) != count || all[0] != 0 || all[count-1] != count-1 {
				t.Fatalf("%d shards of %d tiles cover %v", shards, count, all)
			}
		}
	}
}

// Dealing tiles out in turn would give each of 64 shards one column here.
func TestShardsAreEvenlyLoaded(t *testing.T) {
	const side, shards = 64, 64
	for name, cost := range map[string]func(x, y float64) float64{
		"dear on the right": func(x, _ float64) float64 { return x * x },
		"dear at the top":   func(_, y float64) float64 { return y * y },
		"dear in a corner":  func(x, y float64) float64 { return 0.1 + math.Floor(x+y) },
	} {
		var loads []float64
		total := 0.0
		for index := range shards {
			load := 0.0
			for _, tile := range (Shard{index, shards}).Tiles(side * side) {
				load += cost(float64(tile%side)/side, float64(tile/side)/side)
			}
			loads, total = append(loads, load), total+load
		}
		if worst := slices.Max(loads) / (total / shards); worst > 1.2 {
			t.Errorf("%s: the slowest shard takes %.2f times the mean", name, worst)
		}
	}
}
