package tiles

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// Shard is part Index, from 0, of Count parts of a job. The zero Shard is no
// part but the whole job, its last step included.
type Shard struct{ Index, Count int }

// MaxShards is more than any scheduler allows in one array.
const MaxShards = 1 << 22

// ParseShard reads I/N.
func ParseShard(text string) (Shard, error) {
	first, second, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(strings.TrimSpace(first))
	count, countErr := strconv.Atoi(strings.TrimSpace(second))
	switch {
	case indexErr != nil || countErr != nil:
		return Shard{}, usage.Errorf("the shard %q is not I/N, as in 0/8", text)
	case count < 1 || count > MaxShards:
		return Shard{}, usage.Errorf("%d shards are outside the limit of 1 to %d", count, MaxShards)
	case index < 0 || index >= count:
		return Shard{}, usage.Errorf("there is no shard %s: shards count from 0, so the last is %d/%d", text, count-1, count)
	}
	return Shard{index, count}, nil
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Whole reports whether s is the zero Shard.
func (s Shard) Whole() bool { return s.Count == 0 }

// Rotate returns the shard that is by places further on. Rotating for each atlas
// of a series spreads the odd tiles over the shards.
func (s Shard) Rotate(by int) Shard {
	if s.Whole() {
		return s
	}
	return Shard{(s.Index + by) % s.Count, s.Count}
}

// Tiles returns the shard's share of count tiles, in the order to compute them.
//
// Cost varies smoothly across an atlas. Stepping through the tiles by the golden
// section of their number scatters any run of them over the whole plane, so shards
// get equal work and the first tiles predict the time of the rest.
func (s Shard) Tiles(count int) []int {
	stride := int(float64(count) / math.Phi)
	for gcd(stride, count) != 1 {
		stride++
	}
	parts := max(s.Count, 1)
	var tiles []int
	for k := s.Index * count / parts; k < (s.Index+1)*count/parts; k++ {
		tiles = append(tiles, k*stride%count)
	}
	return tiles
}

// Share is Tiles for a tiling. It gives out whole bands, since each is followed from its beginning.
func (s Shard) Share(t store.Tiling, bands store.Bands) (tiles []int) {
	if bands == store.NoBands {
		return s.Tiles(t.Count())
	}
	all := t.ByBand(bands, t.Covering(t.Bounds()))
	for _, band := range s.Tiles(len(all)) {
		tiles = append(tiles, all[band]...)
	}
	return tiles
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
