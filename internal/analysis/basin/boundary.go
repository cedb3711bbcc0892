package basin

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// unknown marks a pixel that no measure counts. Any other number is a basin.
const unknown = 0

// separations are the distances, in pixels, at which basins are compared.
var separations = [...]int{1, 2, 4, 8}

// basinGrid is a rectangle of pixels' basins, x fastest.
type basinGrid struct {
	rect   image.Rectangle
	basins []int32
}

func (f basinGrid) row(y, from, to int) []int32 {
	at := (y-f.rect.Min.Y)*f.rect.Dx() - f.rect.Min.X
	return f.basins[at+from : at+to]
}

// entropySums accumulates the basin entropy of Daza et al., Sci. Rep. 6 (2016) 31416.
type entropySums struct {
	sum           float64 // of each box's -Σ p ln p over the shares p of its basins
	boxes, shared int64   // all boxes, and those with several basins
}

// addBoxes scores the whole boxes of that size that tile area, which f holds.
func (e *entropySums) addBoxes(f basinGrid, area image.Rectangle, box image.Point) {
	var inBox []int32
	for y := area.Min.Y; y+box.Y <= area.Max.Y; y += box.Y {
		for x := area.Min.X; x+box.X <= area.Max.X; x += box.X {
			inBox = inBox[:0]
			for dy := range box.Y {
				inBox = append(inBox, f.row(y+dy, x, x+box.X)...)
			}
			e.addBox(inBox)
		}
	}
}

func (e *entropySums) addBox(basins []int32) {
	if slices.Equal(basins[1:], basins[:len(basins)-1]) { // as most are
		if basins[0] != unknown {
			e.boxes++
		}
		return
	}
	basins = slices.DeleteFunc(basins, func(basin int32) bool { return basin == unknown })
	slices.Sort(basins)
	e.boxes++
	if basins[0] == basins[len(basins)-1] {
		return
	}
	e.shared++
	first := 0
	for end := 1; end <= len(basins); end++ {
		if end == len(basins) || basins[end] != basins[first] {
			p := float64(end-first) / float64(len(basins))
			e.sum -= p * math.Log(p)
			first = end
		}
	}
}

func (e *entropySums) add(other entropySums) {
	e.sum, e.boxes, e.shared = e.sum+other.sum, e.boxes+other.boxes, e.shared+other.shared
}

// entropies returns the mean entropy of all boxes, and of those that hold
// several basins. Each is NaN if there is no such box.
func (e *entropySums) entropies() (basin, boundary float64) {
	return e.sum / float64(e.boxes), e.sum / float64(e.shared)
}

// uncertaintySums counts, at each of separations, the pairs of pixels in a row
// or a column, and those of them that lie in different basins.
type uncertaintySums [len(separations)]struct{ pairs, uncertain int64 }

// addPairs counts the pairs of f whose lower or left pixel is in area.
func (u *uncertaintySums) addPairs(f basinGrid, area image.Rectangle) {
	for k, step := range separations {
		compare := func(a, b []int32) {
			var skipped, uncertain int
			for i, basin := range a[:len(b)] {
				if basin == unknown || b[i] == unknown {
					skipped++
				} else if basin != b[i] {
					uncertain++
				}
			}
			u[k].pairs += int64(len(b) - skipped)
			u[k].uncertain += int64(uncertain)
		}
		for y := area.Min.Y; y < area.Max.Y; y++ {
			here := f.row(y, area.Min.X, area.Max.X)
			if from, to := area.Min.X+step, min(area.Max.X+step, f.rect.Max.X); from < to {
				compare(here, f.row(y, from, to))
			}
			if y+step < f.rect.Max.Y {
				compare(here, f.row(y+step, area.Min.X, area.Max.X))
			}
		}
	}
}

func (u *uncertaintySums) add(other uncertaintySums) {
	for k := range u {
		u[k].pairs += other[k].pairs
		u[k].uncertain += other[k].uncertain
	}
}

// exponent returns the uncertainty exponent: the slope α, limited to [0, 1], of
// ln f against ln ε, where f is the share of pairs at distance ε that lie in
// different basins (Grebogi, McDonald, Ott and Yorke, Phys. Lett. A 99 (1983)
// 415). It is 1 for a smooth boundary, and NaN if there is none.
func (u *uncertaintySums) exponent() float64 {
	var logSteps, logShares []float64
	for k, step := range separations {
		if u[k].uncertain == 0 {
			return math.NaN()
		}
		logSteps = append(logSteps, math.Log(float64(step)))
		logShares = append(logShares, math.Log(float64(u[k].uncertain)/float64(u[k].pairs)))
	}
	_, slope := stat.LinearRegression(logSteps, logShares, nil, false)
	return min(max(slope, 0), 1)
}
