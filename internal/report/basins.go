package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/dynatlas/dynatlas/internal/analysis/basin"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// The text lists so many attractors, and a report so many points of one that is not a cycle.
const listedAttractors, listedPoints = 20, 256

// Basins describes the attractors of an atlas of basins, and the boundary between
// them. docs/basins.md defines the measures. Shares are of all the pixels.
type Basins struct {
	States              []string    `json:"-"`
	Attractors          []Attractor `json:"attractors"` // by falling share
	EscapeShare         float64     `json:"escape_share"`
	UnresolvedShare     float64     `json:"unresolved_share"`
	ContinuumShare      float64     `json:"continuum_share"`
	Crowded             bool        `json:"crowded"`       // there are more attractors than are kept
	CrowdedShare        float64     `json:"crowded_share"` // the part of UnresolvedShare that reaches the others
	Box                 int         `json:"box"`
	BasinEntropy        float64     `json:"basin_entropy"`
	BoundaryEntropy     float64     `json:"boundary_entropy"`
	UncertaintyExponent float64     `json:"uncertainty_exponent"`
	BoundaryDimension   float64     `json:"boundary_dimension"`
}

// Attractor is an attractor with the size of its basin.
type Attractor struct {
	ID       int         `json:"id"` // its number in the array "basin"
	Kind     string      `json:"-"`  // such as "period 7" or "chaotic"
	Class    orbit.Class `json:"class"`
	Period   int         `json:"period"`
	Lyapunov []float64   `json:"lyapunov"`
	Share    float64     `json:"share"`
	Pixels   int64       `json:"pixels"`
	Points   [][]float64 `json:"points"` // the cycle, or else a sample
}

// BasinsOf returns the report of the summary that a store keeps.
func BasinsOf(s *basin.Summary) *Basins {
	b := &Basins{
		States: s.States, EscapeShare: s.EscapeShare, UnresolvedShare: s.UnresolvedShare, ContinuumShare: s.ContinuumShare,
		Crowded: s.Crowded, CrowdedShare: s.CrowdedShare, Box: s.Box, BasinEntropy: float64(s.BasinEntropy), BoundaryEntropy: float64(s.BoundaryEntropy),
		UncertaintyExponent: float64(s.UncertaintyExponent), BoundaryDimension: float64(s.BoundaryDimension),
	}
	for _, a := range s.Attractors {
		if a.Period == 0 {
			a.Points = a.Points[:min(len(a.Points), listedPoints)]
		}
		b.Attractors = append(b.Attractors, Attractor{a.ID, a.Kind(), orbit.Class(a.Class), a.Period, a.Exponents(), a.Share, a.Pixels, a.Points})
	}
	return b
}

func (b *Basins) writeBasins(l *Lines) {
	if b == nil {
		return
	}
	l.Add("Attractors", b.table()...)
	if !math.IsNaN(b.BoundaryEntropy) {
		l.Addf("Entropy", "basin %.4f, boundary %.4f, in boxes of %d pixels", b.BasinEntropy, b.BoundaryEntropy, b.Box)
	}
	if !math.IsNaN(b.UncertaintyExponent) {
		l.Addf("Boundary", "uncertainty exponent %.2f, dimension %.2f", b.UncertaintyExponent, b.BoundaryDimension)
	}
}

// crowdedAdvice names the cause of the unresolved pixels that no budget can settle.
func (b *Basins) crowdedAdvice() string {
	return fmt.Sprintf("The window has more attractors than the %d that there was room to keep. The starts that reach the others, "+
		"%s of the pixels, have basin 0 and count as unresolved whatever the budget. Try a smaller window, or declare a periodic state as an angle.",
		len(b.Attractors), Percent(cmp.Or(b.CrowdedShare, b.UnresolvedShare))) // an older store has only the second
}

func (b *Basins) table() []string {
	if len(b.Attractors) == 0 {
		return []string{"none"}
	}
	rows := [][]string{{"id", "kind", "share", "exponents", "a point (" + firstFew(b.States, "%s") + ")"}}
	for _, a := range b.Attractors[:min(len(b.Attractors), listedAttractors)] {
		rows = append(rows, []string{fmt.Sprint(a.ID), a.Kind, Percent(a.Share), firstFew(a.Lyapunov, "%.4f"), firstFew(a.Points[0], "%.7g")})
	}
	if rest := len(b.Attractors) - listedAttractors; rest > 0 {
		rows = append(rows, []string{fmt.Sprintf("and %d rarer, in %s", rest, basin.TableFile)})
	}
	return Align(rows)
}

// firstFew lists as many values as fit a column.
func firstFew[T any](values []T, format string) string {
	const most = 3
	text := Join(values[:min(len(values), most)], func(_ int, value T) string { return fmt.Sprintf(format, value) })
	if len(values) > most {
		text += ", ..."
	}
	return text
}

// Coexistence tells how many attractors the several starts of each pixel found.
type Coexistence struct {
	AttractorCounts  map[int]int64 `json:"attractor_counts"`  // pixels, by their number of attractors
	CoexistenceShare float64       `json:"coexistence_share"` // of the pixels, that have more than one
}

func (c *Coexistence) writeCoexistence(l *Lines) {
	switch {
	case c == nil:
	case c.CoexistenceShare == 0:
		l.Add("Coexistence", "none found")
	default:
		most := slices.Max(slices.Collect(maps.Keys(c.AttractorCounts)))
		l.Addf("Coexistence", "in %s of the pixels, of up to %d attractors", Percent(c.CoexistenceShare), most)
	}
}
