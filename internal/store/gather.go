package store

import (
	"fmt"
	"image"
	"slices"
)

// Gather copies into values those of an array's pixels that lie both in a tile
// and on the grid of these ascending columns and rows. values has an entry for
// each point of the grid, x fastest; the others are left as they are.
func (s *Store) Gather(name string, tile int, columns, rows []int, values []float64) error {
	a, ok := s.Array(name)
	if !ok {
		return fmt.Errorf("%s has no array %s", s.root, name)
	}
	r := s.Tiles.Rect(tile)
	find := func(sorted []int, value int) int {
		i, _ := slices.BinarySearch(sorted, value)
		return i
	}
	part := image.Rect(find(columns, r.Min.X), find(rows, r.Min.Y), find(columns, r.Max.X), find(rows, r.Max.Y))
	if part.Empty() {
		return nil
	}
	scratch := newBuffer()
	defer scratch.release()
	chunk, err := s.readChunk(scratch, a, tile)
	if err != nil {
		return err
	}
	for j := part.Min.Y; j < part.Max.Y; j++ {
		for i := part.Min.X; i < part.Max.X; i++ {
			from, to := (rows[j]-r.Min.Y)*s.Tiles.Tile.X+columns[i]-r.Min.X, &values[j*len(columns)+i]
			switch a.Type {
			case Uint8:
				*to = float64(chunk[from])
			case Int32:
				*to = float64(fromBytes[int32](chunk)[from])
			default:
				*to = fromBytes[float64](chunk)[from]
			}
		}
	}
	return nil
}
