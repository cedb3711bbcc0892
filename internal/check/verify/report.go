package verify

import (
	"cmp"
	"image"
	"math"
	"slices"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

// worstListed is how many pixels a report describes.
const worstListed = 10

// Counts are pixels by verdict, and their sum.
type Counts struct{ Checked, Agree, Inconclusive, Disagree int64 }

// Add adds other to c.
func (c *Counts) Add(other Counts) {
	c.Checked += other.Checked
	c.Agree += other.Agree
	c.Inconclusive += other.Inconclusive
	c.Disagree += other.Disagree
}

// Report is what the check of an atlas found.
type Report struct {
	Against  orbit.Device
	Witness  *orbit.Device // nil if there was none
	Standard string        // a Standard's Name

	Counts
	Pending int64 // pixels of the atlas that are not computed yet

	// Classes counts the checked pixels by their stored class, then by the new one.
	Classes map[orbit.Class]map[orbit.Class]int64

	// Reasons counts the inconclusive pixels by the reason.
	Reasons map[string]int64

	// Worst lists a few pixels that do not agree, the worst first.
	Worst []Pixel

	// ChangedShare estimates the share of the whole atlas whose class or period
	// differs, for whatever reason.
	ChangedShare float64

	// The differences in the largest exponent where class and period are the same.
	Cycles, Aperiodic Gaps

	// Marks holds, by verdict, pixels that show where the checked ones lie.
	Marks [Disagree + 1][]image.Point

	trial           *trial
	marked          [Disagree + 1][markCells][markCells]bool
	changed, weight float64
}

// Pixel is one pixel that does not agree.
type Pixel struct {
	Finding
	Column, Row int
	X, Y        float64
	Command     string // that computes its orbit on the engine of the check
}

// Gaps sums up absolute differences, weighted to stand for the whole atlas.
type Gaps struct {
	Count           int64
	Median, Largest float64 // the median is rounded up to a power of two

	weights map[int]float64 // by binary exponent
}

func (g *Gaps) add(gap, weight float64) {
	if math.IsNaN(gap) || math.IsInf(gap, 0) {
		return
	}
	if g.weights == nil {
		g.weights = map[int]float64{}
	}
	g.weights[math.Ilogb(gap)] += weight
	g.Count, g.Largest = g.Count+1, max(g.Largest, gap)
}

func (g *Gaps) finish() {
	var exponents []int
	half := 0.0
	for exponent, weight := range g.weights {
		exponents, half = append(exponents, exponent), half+weight/2
	}
	slices.Sort(exponents)
	for _, exponent := range exponents {
		if half -= g.weights[exponent]; half <= 0 {
			g.Median = min(math.Ldexp(2, exponent), g.Largest)
			return
		}
	}
}

func newReport(t *trial) *Report {
	r := &Report{
		Against: t.engine.Device(), Standard: t.standard.Name,
		Classes: map[orbit.Class]map[orbit.Class]int64{}, Reasons: map[string]int64{},
		trial: t,
	}
	if t.witness != nil {
		device := t.witness.Device()
		r.Witness = &device
	}
	return r
}

func (r *Report) add(sample *Sample, found *checked) {
	for i, finding := range found.findings {
		stored, ours, weight := row{sample.Stored, i}, row{found.results, i}, sample.weights[i]
		if r.Classes[stored.class()] == nil {
			r.Classes[stored.class()] = map[orbit.Class]int64{}
		}
		r.Classes[stored.class()][ours.class()]++
		r.Checked++
		r.weight += weight
		switch gap := math.Abs(stored.number(0) - ours.number(0)); {
		case stored.class() != ours.class() || stored.period() != ours.period():
			r.changed += weight
		case ours.period() > 0:
			r.Cycles.add(gap, weight)
		default:
			r.Aperiodic.add(gap, weight)
		}

		pixel := sample.Pixels[i]
		r.mark(pixel, finding.Verdict)
		switch finding.Verdict {
		case Agree:
			r.Agree++
			continue
		case Inconclusive:
			r.Inconclusive++
			r.Reasons[finding.Reason]++
		case Disagree:
			r.Disagree++
		}
		if at := r.rank(finding); at < worstListed {
			plan := r.trial.plan
			listed := Pixel{finding, pixel.X, pixel.Y, plan.X.Value(pixel.X), plan.Y.Value(pixel.Y), r.trial.command(found, i)}
			r.Worst = slices.Insert(r.Worst, at, listed)
			r.Worst = r.Worst[:min(len(r.Worst), worstListed)]
		}
	}
}

// markCells is the side of a grid whose cells each keep one pixel of each verdict at most.
const markCells = 128

func (r *Report) mark(pixel image.Point, v Verdict) {
	size := r.trial.store.Tiles.Size
	if marked := &r.marked[v][pixel.Y*markCells/size.Y][pixel.X*markCells/size.X]; !*marked {
		*marked, r.Marks[v] = true, append(r.Marks[v], pixel)
	}
}

// rank returns the place of f among the worst pixels.
func (r *Report) rank(f Finding) int {
	for at, other := range r.Worst {
		if cmp.Or(cmp.Compare(f.Verdict, other.Verdict), cmp.Compare(f.Severity, other.Severity)) > 0 {
			return at
		}
	}
	return len(r.Worst)
}

func (r *Report) finish() {
	r.ChangedShare = r.changed / r.weight
	r.Cycles.finish()
	r.Aperiodic.finish()
}
