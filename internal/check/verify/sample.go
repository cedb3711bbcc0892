package verify

import (
	"cmp"
	"context"
	"image"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

// evenPart returns how much of a sample is divided evenly among the strata, so that
// the rare ones are seen. The rest follows their sizes. Most rare ones hold pixels
// that turn on rounding, so beyond a few of each, more only buy inconclusive checks.
func evenPart(size int64) int64 { return max(size/20, min(size/10, 100)) }

// A stratum holds the pixels of one class that lie in one kind of place: inside
// a region, on its border with some class (or with another period or basin), or
// alone among pixels of some class.
type stratum uint16

const (
	classSlots  = orbit.ClassCount + 1 // the last is for numbers that are no class
	places      = 1 + 2*classSlots
	strataCount = classSlots * places
	skipped     = stratum(strataCount) // pending, or on a line that is not followed
)

func slot(c orbit.Class) int { return min(int(c), orbit.ClassCount) }

// sampler draws a stratified sample of a store in two passes, the first to count
// and the second to choose, and holds a few tiles at a time.
type sampler struct {
	store    *store.Store
	eligible func(pixel image.Point) bool // nil if all are

	sizes, quotas [strataCount]int64
	pending       int64
}

// count sizes the strata.
func (s *sampler) count(ctx context.Context) error {
	var mu sync.Mutex
	return s.store.EachTile(ctx, func(tile int) error {
		r := s.store.Tiles.Rect(tile)
		classes, strata, err := s.stratify(r)
		if err != nil {
			return err
		}
		mu.Lock()
		defer mu.Unlock()
		for i, st := range strata {
			if st != skipped {
				s.sizes[st]++
			} else if classes[i] == orbit.Pending {
				s.pending++
			}
		}
		return nil
	})
}

// stratify reads a tile. Borders that follow its edge go unnoticed.
func (s *sampler) stratify(r image.Rectangle) ([]orbit.Class, []stratum, error) {
	classes, err := store.Read[orbit.Class](s.store, store.Class, r)
	if err != nil {
		return nil, nil, err
	}
	periods, err := store.Read[int32](s.store, store.Period, r)
	if err != nil {
		return nil, nil, err
	}
	basins := periods
	if s.store.Has(store.Basin) {
		if basins, err = store.Read[int32](s.store, store.Basin, r); err != nil {
			return nil, nil, err
		}
	}
	alike := func(i, k int) bool {
		return classes[i] == classes[k] && periods[i] == periods[k] && basins[i] == basins[k]
	}

	width, height := r.Dx(), r.Dy()
	strata := make([]stratum, len(classes))
	for i, class := range classes {
		x, y := i%width, i/width
		if class == orbit.Pending || s.eligible != nil && !s.eligible(r.Min.Add(image.Pt(x, y))) {
			strata[i] = skipped
			continue
		}
		other, surrounding := -1, 0 // an unlike neighbour, and how many are like it
		for _, n := range [...]image.Point{{x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}} {
			k := n.Y*width + n.X
			if n.X < 0 || n.X >= width || n.Y < 0 || n.Y >= height || alike(i, k) {
				continue
			}
			if other < 0 {
				other = k
			}
			if alike(other, k) {
				surrounding++
			}
		}
		place := 0
		if other >= 0 {
			place = 1 + 2*slot(classes[other]) + surrounding/4
		}
		strata[i] = stratum(slot(class)*places + place)
	}
	return classes, strata, nil
}

// allot divides a sample of at most size pixels among the strata, and returns its true size.
func (s *sampler) allot(size int64) int64 {
	var present []int
	var total int64
	for st, pixels := range s.sizes {
		if pixels > 0 {
			present, total = append(present, st), total+pixels
		}
	}
	if size >= total {
		s.quotas = s.sizes
		return total
	}
	// The largest stratum of each class comes first, in case not all can be seen.
	slices.SortStableFunc(present, func(a, b int) int { return cmp.Compare(s.sizes[b], s.sizes[a]) })
	left := size
	give := func(st int, pixels int64) {
		pixels = max(0, min(pixels, left, s.sizes[st]-s.quotas[st]))
		s.quotas[st] += pixels
		left -= pixels
	}
	var seen [classSlots]bool
	for _, st := range present {
		if !seen[st/places] {
			seen[st/places] = true
			give(st, 1)
		}
	}
	even := max(1, evenPart(size)/int64(len(present)))
	for _, st := range present {
		give(st, even-s.quotas[st])
	}
	rest := float64(left)
	for _, st := range present {
		give(st, int64(rest*float64(s.sizes[st])/float64(total)))
	}
	for _, st := range present {
		give(st, left)
	}
	return size
}

// Sample is some pixels of a store.
type Sample struct {
	Pixels []image.Point
	Stored *orbit.Results

	// Others holds, by name, the arrays that Stored has no place for.
	Others map[string][]float64

	weights []float64 // how many pixels of the atlas each stands for
}

// draw chooses the pixels, always the same for one store and size, and hands
// them over whenever a tile has brought them to batchSize or more.
func (s *sampler) draw(ctx context.Context, p *orbit.Problem, observables []string, batchSize int, visit func(*Sample) error) error {
	random := rand.New(rand.NewPCG(1, 1))
	unseen, wanted := s.sizes, s.quotas
	var batch *Sample
	for tile := range s.store.Tiles.Count() {
		r := s.store.Tiles.Rect(tile)
		_, strata, err := s.stratify(r)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if batch == nil {
			batch = &Sample{Stored: orbit.NewResults(p, 0), Others: map[string][]float64{}}
		}
		var chosen []int
		for i, st := range strata {
			if st == skipped || wanted[st] == 0 {
				continue
			}
			// Selection sampling: each subset of a stratum is equally likely.
			if random.Int64N(unseen[st]) < wanted[st] {
				wanted[st]--
				chosen = append(chosen, i)
				batch.Pixels = append(batch.Pixels, r.Min.Add(image.Pt(i%r.Dx(), i/r.Dx())))
				batch.weights = append(batch.weights, float64(s.sizes[st])/float64(s.quotas[st]))
			}
			unseen[st]--
		}
		if err := batch.read(s.store, r, chosen, observables); err != nil {
			return err
		}
		if n := len(batch.Pixels); n >= batchSize || n > 0 && tile == s.store.Tiles.Count()-1 {
			if err := visit(batch); err != nil {
				return err
			}
			batch = nil
		}
	}
	return nil
}

// read appends the values of the chosen pixels of r.
func (b *Sample) read(s *store.Store, r image.Rectangle, chosen []int, observables []string) error {
	if len(chosen) == 0 {
		return nil
	}
	from, err := s.ReadResults(r, observables)
	if err != nil {
		return err
	}
	appendResults(b.Stored, from, chosen)
	known := store.OrbitColumns(from, observables)
	for _, array := range s.Results() {
		if known[array.Name] == nil {
			values, err := store.Read[float64](s, array.Name, r)
			if err != nil {
				return err
			}
			b.Others[array.Name] = appendChosen(b.Others[array.Name], values, chosen)
		}
	}
	return nil
}

func appendResults(to, from *orbit.Results, chosen []int) {
	to.Class = appendChosen(to.Class, from.Class, chosen)
	to.Period = appendChosen(to.Period, from.Period, chosen)
	for k := range to.Lyapunov {
		to.Lyapunov[k] = appendChosen(to.Lyapunov[k], from.Lyapunov[k], chosen)
	}
	for k, s := range to.Observed {
		f := from.Observed[k]
		to.Observed[k] = orbit.Summary{
			Min: appendChosen(s.Min, f.Min, chosen), Mean: appendChosen(s.Mean, f.Mean, chosen),
			Max: appendChosen(s.Max, f.Max, chosen), Peaks: appendChosen(s.Peaks, f.Peaks, chosen),
		}
	}
}

func appendChosen[T any](to, from []T, chosen []int) []T {
	for _, i := range chosen {
		to = append(to, from[i])
	}
	return to
}

// slice returns the pixels from first up to, but without, end.
func (b *Sample) slice(first, end int) *Sample {
	if end-first == len(b.Pixels) {
		return b
	}
	part := &Sample{b.Pixels[first:end], b.Stored.Part(first, end), map[string][]float64{}, b.weights[first:end]}
	for name, values := range b.Others {
		part.Others[name] = values[first:end]
	}
	return part
}
