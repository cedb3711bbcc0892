package store

import (
	"context"
	"errors"
	"io/fs"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store/disk"
)

// Check reads every chunk of these tiles but those of Derived arrays. It returns
// the tiles that are absent or damaged, in the same order, and how many are damaged.
func (s *Store) Check(ctx context.Context, tiles []int) (missing []int, damaged int, err error) {
	wanted, done := setOf(tiles), make([]bool, s.Tiles.Count())
	var damage atomic.Int64
	err = s.EachTile(ctx, func(tile int) error {
		if !wanted[tile] || !s.Written(tile) {
			return nil
		}
		err := s.readTile(tile, false)
		if _, ok := errors.AsType[*DamageError](err); ok {
			damage.Add(1)
			return nil
		}
		done[tile] = true
		return err
	})
	return slices.DeleteFunc(slices.Clone(tiles), func(tile int) bool { return done[tile] }), int(damage.Load()), err
}

// readTile reads a tile's chunk of each array that is derived, or of each that is not.
func (s *Store) readTile(tile int, derived bool) error {
	scratch := newBuffer()
	defer scratch.release()
	for _, a := range s.Arrays {
		if a.Derived != derived {
			continue
		}
		if _, err := s.readChunk(scratch, a, tile); err != nil {
			return err
		}
	}
	return nil
}

// Survey is the state of a whole store.
type Survey struct {
	Missing []int          // tiles still to compute, the damaged ones too, in order
	Damaged []*DamageError // one for each damaged tile, by path

	// Flaws are the other files that are missing or damaged, by path.
	Flaws []*DamageError

	// Underived lists the done tiles of which a Derived array is absent or damaged.
	Underived []int

	Classes [orbit.ClassCount]int64 // pixels; those of Missing tiles are pending
	Periods map[int]int64           // periodic pixels by period
}

// Complete reports whether nothing is left to compute, to derive or to mend.
func (v *Survey) Complete() bool { return len(v.Missing)+len(v.Underived)+len(v.Flaws) == 0 }

// Add counts what other found too.
func (v *Survey) Add(other *Survey) {
	v.Missing = append(v.Missing, other.Missing...)
	v.Damaged = append(v.Damaged, other.Damaged...)
	v.Flaws = append(v.Flaws, other.Flaws...)
	v.Underived = append(v.Underived, other.Underived...)
	for class, pixels := range other.Classes {
		v.Classes[class] += pixels
	}
	for period, pixels := range other.Periods {
		v.Periods[period] += pixels
	}
}

// Survey checks every file and counts the pixels, on all cores.
func (s *Store) Survey(ctx context.Context) (*Survey, error) {
	flaws, err := s.Audit()
	if err != nil {
		return nil, err
	}
	return s.surveyTiles(ctx, flaws)
}

// Glance is Survey for the chunks of classes, periods and Derived arrays alone,
// since many shards cannot each afford to read every file.
func (s *Store) Glance(ctx context.Context) (*Survey, error) {
	view := *s
	view.Arrays = slices.DeleteFunc(slices.Clone(s.Arrays), func(a Array) bool { return a.Name != Class && a.Name != Period && !a.Derived })
	return view.surveyTiles(ctx, nil)
}

func (s *Store) surveyTiles(ctx context.Context, flaws []*DamageError) (*Survey, error) {
	survey, finished := &Survey{Periods: map[int]int64{}, Flaws: flaws}, s.isFinished()
	var mu sync.Mutex
	err := s.EachTile(ctx, func(tile int) error {
		part, err := s.surveyTile(tile, finished)
		if err == nil {
			mu.Lock()
			defer mu.Unlock()
			survey.Add(part)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	slices.Sort(survey.Missing)
	slices.Sort(survey.Underived)
	byPath := func(a, b *DamageError) int { return strings.Compare(a.Path, b.Path) }
	slices.SortFunc(survey.Damaged, byPath)
	slices.SortFunc(survey.Flaws, byPath)
	return survey, nil
}

// surveyTile takes an absent chunk for damage, and not for work to come, if the store was finished.
func (s *Store) surveyTile(tile int, finished bool) (*Survey, error) {
	survey, r := &Survey{Periods: map[int]int64{}}, s.Tiles.Rect(tile)
	written, known := s.Written(tile), s.knownCounts(tile)
	var err error
	if known == nil {
		err = s.readTile(tile, false)
	}
	if !written && finished && !s.skipped[tile] {
		err = s.damage(s.chunkPath(Class, tile), fs.ErrNotExist)
	}
	if damage, ok := errors.AsType[*DamageError](err); ok {
		survey.Damaged = []*DamageError{damage}
	} else if err != nil {
		return nil, err
	}
	if !written || err != nil {
		survey.Missing = []int{tile}
		survey.Classes[orbit.Pending] = int64(r.Dx() * r.Dy())
		return survey, nil
	}
	absent, err := s.absentDerived(tile), s.readTile(tile, true)
	if absent != "" || err != nil {
		survey.Underived = []int{tile}
	}
	if damage, ok := errors.AsType[*DamageError](err); ok {
		survey.Flaws = []*DamageError{damage}
	} else if err != nil {
		return nil, err
	} else if absent != "" && finished {
		survey.Flaws = []*DamageError{s.damage(absent, fs.ErrNotExist)}
	}
	if known != nil {
		survey.Add(known)
		return survey, nil
	}
	classes, err := Read[orbit.Class](s, Class, r)
	if err != nil {
		return nil, err
	}
	periods, err := Read[int32](s, Period, r)
	if err != nil {
		return nil, err
	}
	survey.count(classes, periods)
	return survey, nil
}

// count adds some pixels, by runs, to spare the map.
func (v *Survey) count(classes []orbit.Class, periods []int32) {
	periods = periods[:len(classes)]
	for first, end := 0, 0; first < len(classes); first = end {
		class, period := classes[first], periods[first]
		end += orbit.RunLength(classes[first:], periods[first:])
		v.Classes[class] += int64(end - first)
		if class == orbit.Periodic {
			v.Periods[int(period)] += int64(end - first)
		}
	}
}

// Sound returns a view of s that holds only what the survey found sound. Missing
// tiles read as pending, and Derived arrays as unwritten where they are damaged.
func (s *Store) Sound(survey *Survey) *Store {
	view := *s
	view.skipped, view.underived = setOf(survey.Missing), setOf(survey.Underived)
	return &view
}

func setOf(tiles []int) map[int]bool {
	set := make(map[int]bool, len(tiles))
	for _, tile := range tiles {
		set[tile] = true
	}
	return set
}

// EachTile calls visit for every tile, several at once, until one fails.
func (s *Store) EachTile(ctx context.Context, visit func(tile int) error) error {
	// More readers than this gain little, and each holds a tile in memory.
	const mostReaders = 16
	group, inner := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.GOMAXPROCS(0), mostReaders))
	for tile := 0; tile < s.Tiles.Count() && inner.Err() == nil; tile++ {
		group.Go(func() error { return visit(tile) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

// IsDerived reports whether every chunk of every Derived array has been written.
// It does not look for damage.
func (s *Store) IsDerived() bool {
	for tile := s.Tiles.Count() - 1; tile >= 0; tile-- {
		if s.absentDerived(tile) != "" {
			return false
		}
	}
	return true
}

// absentDerived returns the path of a chunk that a Derived array lacks for the tile, if any.
func (s *Store) absentDerived(tile int) string {
	for _, a := range s.Arrays {
		if path := s.chunkPath(a.Name, tile); a.Derived && disk.Absent(path) && !s.isOmitted(a, tile) {
			return path
		}
	}
	return ""
}

// IsEmpty reports whether no chunk was ever written to s.
func (s *Store) IsEmpty() bool {
	return !s.isFinished() && !slices.ContainsFunc(s.Arrays, func(a Array) bool { return !disk.Absent(s.path(a.Name, "c")) })
}
