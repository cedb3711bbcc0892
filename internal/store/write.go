package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"golang.org/x/sync/errgroup"
)

// Columns holds a tile's values by the names of their arrays. Each is a slice
// of an Element with an entry for each pixel of Tiling.Rect, x fastest.
type Columns map[string]any

func (s *Store) chunkPath(name string, tile int) string {
	across := s.Tiles.Across()
	return filepath.Join(s.root(), name, "c", strconv.Itoa(tile/across), strconv.Itoa(tile%across))
}

// WriteTile stores a tile, given a column for each array that is not Derived.
// It waits for the disk, so keep the device busy meanwhile. The columns are
// free for reuse when it returns.
func (s *Store) WriteTile(tile int, columns Columns) error {
	var arrays []Array
	for _, a := range s.Arrays {
		if !a.Derived && a.Name != Class {
			arrays = append(arrays, a)
		}
	}
	// class marks the tile as done, so it is renamed last. If a power cut keeps
	// that rename and loses an earlier one, the tile counts as damaged.
	return s.writeChunks(tile, append(arrays, Array{Name: Class, Type: Uint8}), columns)
}

// WriteDerived stores one tile of a Derived array, in place of any earlier one.
func (s *Store) WriteDerived(name string, tile int, column any) error {
	a, _ := s.Array(name)
	if !a.Derived {
		return fmt.Errorf("%s is not a derived array of %s", name, s.root())
	}
	return s.writeChunks(tile, []Array{a}, Columns{name: column})
}

func (s *Store) writeChunks(tile int, arrays []Array, columns Columns) error {
	if tile < 0 || tile >= s.Tiles.Count() {
		return fmt.Errorf("%s has no tile %d", s.root(), tile)
	}
	err := s.stageAndCommit(tile, arrays, columns)
	if errors.Is(err, fs.ErrNotExist) {
		// Another process finished the atlas and swept up our temporary files.
		err = s.stageAndCommit(tile, arrays, columns)
	}
	return err
}

func (s *Store) stageAndCommit(tile int, arrays []Array, columns Columns) error {
	if _, err := os.Stat(filepath.Join(s.root(), metadataFile)); err != nil {
		return fmt.Errorf("%s was removed during the run: %w", s.root(), err)
	}
	// Syncs that wait together share one commit of the file system's journal.
	const syncsAtOnce = 6
	var group errgroup.Group
	group.SetLimit(syncsAtOnce)
	staged := make([]string, len(arrays))
	for i, a := range arrays {
		group.Go(func() (err error) {
			staged[i], err = s.stageChunk(a, tile, columns[a.Name])
			return err
		})
	}
	err := group.Wait()
	for i, temporary := range staged {
		if err == nil {
			err = commit(temporary, s.chunkPath(arrays[i].Name, tile))
		} else if temporary != "" {
			_ = os.Remove(temporary) // Finish sweeps up what is left
		}
	}
	return err
}

func (s *Store) stageChunk(a Array, tile int, column any) (string, error) {
	size, full, element := s.Tiles.Rect(tile).Size(), s.Tiles.Tile, a.Type.Size()
	data, t := columnBytes(column)
	if t != a.Type || len(data) != size.X*size.Y*element {
		return "", fmt.Errorf("tile %d of %s needs %d values of type %s, and got %d bytes of %T", tile, a.Name, size.X*size.Y, a.Type, len(data), column)
	}
	if size != full { // Zarr stores the chunks at the edges whole
		padding := newBuffer()
		defer padding.release()
		padded := padding.bytes(full.X * full.Y * element)
		fill(padded, a.Type)
		for y := range size.Y {
			copy(padded[y*full.X*element:], data[y*size.X*element:][:size.X*element])
		}
		data = padded
	}
	packed := newBuffer()
	defer packed.release()
	return stage(s.chunkPath(a.Name, tile), contents(pack(packed, data, a.Type)))
}
