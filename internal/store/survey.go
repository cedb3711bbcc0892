package store

import (
	"context"
	"errors"
	"os"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

// Check reads every chunk of a tile but those of Derived arrays, and reports
// whether the tile is done. A damaged one gives false and a *DamageError.
func (s *Store) Check(tile int) (done bool, err error) {
	if !s.Written(tile) {
		return false, nil
	}
	scratch := newBuffer()
	defer scratch.release()
	for _, a := range s.Arrays {
		if a.Derived {
			continue
		}
		if _, err := s.readChunk(scratch, a, tile); err != nil {
			return false, err
		}
	}
	return true, nil
}

// Survey is the state of a whole store.
type Survey struct {
	Missing []int          // tiles still to compute, the damaged ones too, in order
	Damaged []*DamageError // one for each damaged tile, in order

	// Underived lists the done tiles of which a Derived array is absent or damaged.
	Underived []int

	Classes [orbit.ClassCount]int64 // pixels; those of Missing tiles are pending
	Periods map[int]int64           // periodic pixels by period
}

// Complete reports whether nothing is left to compute or to derive.
func (v *Survey) Complete() bool { return len(v.Missing) == 0 && len(v.Underived) == 0 }

// Survey checks every chunk and counts the pixels, on all cores.
func (s *Store) Survey(ctx context.Context) (*Survey, error) {
	survey := &Survey{Periods: map[int]int64{}}
	var mu sync.Mutex
	err := s.EachTile(ctx, func(tile int) error {
		part, err := s.surveyTile(tile)
		if err != nil {
			return err
		}
		mu.Lock()
		defer mu.Unlock()
		survey.Missing = append(survey.Missing, part.Missing...)
		survey.Damaged = append(survey.Damaged, part.Damaged...)
		survey.Underived = append(survey.Underived, part.Underived...)
		for class, pixels := range part.Classes {
			survey.Classes[class] += pixels
		}
		for period, pixels := range part.Periods {
			survey.Periods[period] += pixels
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.Sort(survey.Missing)
	slices.Sort(survey.Underived)
	slices.SortFunc(survey.Damaged, func(a, b *DamageError) int { return a.Tile - b.Tile })
	return survey, nil
}

func (s *Store) surveyTile(tile int) (*Survey, error) {
	survey, r := &Survey{Periods: map[int]int64{}}, s.Tiles.Rect(tile)
	done, err := s.Check(tile)
	if damage, ok := errors.AsType[*DamageError](err); ok {
		survey.Damaged = []*DamageError{damage}
	} else if err != nil {
		return nil, err
	}
	if !done {
		survey.Missing = []int{tile}
		survey.Classes[orbit.Pending] = int64(r.Dx() * r.Dy())
		return survey, nil
	}
	if !s.derived(tile) {
		survey.Underived = []int{tile}
	}
	classes, err := Read[orbit.Class](s, Class, r)
	if err != nil {
		return nil, err
	}
	periods, err := Read[int32](s, Period, r)
	if err != nil {
		return nil, err
	}
	for first, end := 0, 0; first < len(classes); first = end { // by runs, to spare the map
		for end < len(classes) && classes[end] == classes[first] && periods[end] == periods[first] {
			end++
		}
		survey.Classes[classes[first]] += int64(end - first)
		if classes[first] == orbit.Periodic {
			survey.Periods[int(periods[first])] += int64(end - first)
		}
	}
	return survey, nil
}

// derived reports whether every Derived array has a sound chunk for the tile.
func (s *Store) derived(tile int) bool {
	scratch := newBuffer()
	defer scratch.release()
	for _, a := range s.Arrays {
		if !a.Derived {
			continue
		}
		if _, err := os.Stat(s.chunkPath(a.Name, tile)); err != nil {
			return false
		}
		if _, err := s.readChunk(scratch, a, tile); err != nil {
			return false
		}
	}
	return true
}

// Without returns a view of s in which these tiles read as pending.
func (s *Store) Without(tiles []int) *Store {
	view := *s
	view.skipped = setOf(tiles)
	return &view
}

// Sound returns a view of s that holds only what the survey found sound. Missing
// tiles read as pending, and Derived arrays as unwritten where they are damaged.
func (s *Store) Sound(survey *Survey) *Store {
	view := s.Without(survey.Missing)
	view.underived = setOf(survey.Underived)
	return view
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
	for _, a := range s.Arrays {
		for tile := s.Tiles.Count() - 1; a.Derived && tile >= 0; tile-- {
			if _, err := os.Stat(s.chunkPath(a.Name, tile)); err != nil {
				return false
			}
		}
	}
	return true
}
