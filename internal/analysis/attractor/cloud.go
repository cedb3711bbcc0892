package attractor

import (
	"math"
	"sync/atomic"

	"github.com/dynatlas/dynatlas/internal/analysis/trace"
)

const (
	// A point's reach is reachFactor times the distance to its neighbour of
	// rank reachRank. Fresh points of the same set then miss in about 1 case in
	// 100, in any dimension: the rank sees to few dimensions, the factor to many.
	reachRank, reachFactor = 8, 1.25
	// leastReach, in widths, serves a cycle too long to be certified, whose points repeat.
	leastReach = 1e-5
	// flatWidth, in scales, stands for the width of a coordinate that hardly varies.
	flatWidth = 1e-3
	// margin, in widths, allows for the extremes that a sample misses.
	margin = 0.02
)

// Cloud is the region that a sample of an attractor covers: a state lies on it
// if it is within the reach of the nearest point. The reach follows the local
// spacing, and each coordinate is measured by the sample's own width, so
// neither units nor the dimension of the set matter. It is safe for concurrent use.
type Cloud struct {
	space      *Space
	lo, widths []float64 // of the embedded points
	hi         []float64 // in widths
	tree       *tree
	reaches    []atomic.Uint64 // the bits of each point's reach, or 0 until it is needed
}

// NewCloud returns the cloud of more than reachRank finite points.
func NewCloud(s *Space, points [][]float64) *Cloud {
	size := len(s.embed(nil, points[0]))
	all := make([]float64, 0, size*len(points))
	embedded := make([][]float64, len(points))
	for k, x := range points {
		all = s.embed(all, x)
		embedded[k] = all[k*size:]
		embedded[k] = embedded[k][:size]
	}
	c := &Cloud{space: s, widths: make([]float64, size), reaches: make([]atomic.Uint64, len(points))}
	c.lo, c.hi = trace.Bounds(embedded)
	for i := range c.widths {
		c.widths[i] = max(c.hi[i]-c.lo[i], flatWidth)
	}
	c.normalise(c.hi)
	for _, e := range embedded {
		c.normalise(e)
	}
	c.tree = newTree(embedded)
	return c
}

func (c *Cloud) normalise(embedded []float64) {
	for i := range embedded {
		embedded[i] = (embedded[i] - c.lo[i]) / c.widths[i]
	}
}

// near reports whether x is within so many reaches of the cloud.
func (c *Cloud) near(x []float64, reaches float64) bool {
	var room [32]float64
	query := c.space.embed(room[:0], x)
	c.normalise(query)
	for i, value := range query {
		if !(value >= -reaches*margin && value <= c.hi[i]+reaches*margin) {
			return false
		}
	}
	var found [1]neighbour
	c.tree.nearest(query, found[:])
	return found[0].distance <= reaches*c.reach(found[0].index)
}

func (c *Cloud) reach(index int) float64 {
	if bits := c.reaches[index].Load(); bits != 0 {
		return math.Float64frombits(bits)
	}
	var found [reachRank + 1]neighbour // the first is the point itself
	c.tree.nearest(c.tree.points[index], found[:])
	reach := max(reachFactor*found[reachRank].distance, leastReach)
	c.reaches[index].Store(math.Float64bits(reach))
	return reach
}

// Share returns the share of points that lie on the cloud, judged by at most
// count of them, evenly spaced.
func (c *Cloud) Share(points [][]float64, count int) float64 {
	count = min(count, len(points))
	on := 0
	for k := range count {
		if c.near(points[k*len(points)/count], 1) {
			on++
		}
	}
	return float64(on) / float64(count)
}

// holds reports whether a stretch of an orbit runs on the cloud: at most one
// point in five may miss.
func (c *Cloud) holds(stretch [][]float64) bool {
	spare := len(stretch) / 5
	for k, x := range stretch {
		if len(stretch)-k <= spare {
			break
		}
		if !c.near(x, 1) {
			if spare--; spare < 0 {
				return false
			}
		}
	}
	return true
}
