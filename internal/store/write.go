package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strconv"

	"golang.org/x/sync/errgroup"

	"github.com/dynatlas/dynatlas/internal/store/disk"
)

// Columns holds a tile's values by the names of their arrays. Each is a slice
// of an Element with an entry for each pixel of Tiling.Rect, x fastest.
type Columns map[string]any

func (s *Store) chunkPath(name string, tile int) string {
	across := s.Tiles.Across()
	return s.path(name, "c", strconv.Itoa(tile/across), strconv.Itoa(tile%across))
}

// WriteFile is disk.WriteFile, for the files that go with a result.
func WriteFile(path string, write func(io.Writer) error) error { return disk.WriteFile(path, write) }

// WriteError is disk.WriteError.
func WriteError(path string, err error) error { return disk.WriteError(path, err) }

// writeBytes replaces a file within a store.
func writeBytes(path string, data []byte) error {
	return againIfSwept(func() error {
		staged, err := disk.Stage(path, data)
		if err != nil {
			return err
		}
		return staged.Commit()
	})
}

// againIfSwept repeats a write whose temporary files another process removed,
// as it finished the atlas.
func againIfSwept(write func() error) error {
	if err := write(); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return write()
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
	arrays = append(arrays, Array{Name: Class, Type: Uint8})
	if err := s.writeChunks(tile, arrays, columns); err != nil {
		return err
	}
	s.enter(tile, arrays, columns)
	return nil
}

// WriteDerived stores one tile of a Derived array, in place of any earlier one.
func (s *Store) WriteDerived(name string, tile int, column any) error {
	a, _ := s.Array(name)
	if !a.Derived {
		return fmt.Errorf("%s is not a derived array of %s", name, s.root)
	}
	return s.writeChunks(tile, []Array{a}, Columns{name: column})
}

func (s *Store) writeChunks(tile int, arrays []Array, columns Columns) error {
	if tile < 0 || tile >= s.Tiles.Count() {
		return fmt.Errorf("%s has no tile %d", s.root, tile)
	}
	return againIfSwept(func() error { return s.stageAndCommit(tile, arrays, columns) })
}

func (s *Store) stageAndCommit(tile int, arrays []Array, columns Columns) error {
	if err := s.beginWrite(); err != nil {
		return err
	}
	// Syncs that wait together share one commit of the file system's journal.
	const syncsAtOnce = 6
	var group errgroup.Group
	group.SetLimit(syncsAtOnce)
	staged := make([]*disk.Staged, len(arrays))
	for i, a := range arrays {
		group.Go(func() (err error) {
			staged[i], err = s.stageChunk(a, tile, columns[a.Name])
			return err
		})
	}
	err := group.Wait()
	if err == nil {
		// If the store is replaced after this, the staged files go with it.
		err = s.beginWrite()
	}
	for _, chunk := range staged {
		if err == nil {
			err = chunk.Commit()
		} else if chunk != nil {
			chunk.Discard()
		}
	}
	return err
}

func (s *Store) stageChunk(a Array, tile int, column any) (*disk.Staged, error) {
	size, full, element := s.Tiles.Rect(tile).Size(), s.Tiles.Tile, a.Type.Size()
	data, t := columnBytes(column)
	if t != a.Type || len(data) != size.X*size.Y*element {
		return nil, fmt.Errorf("tile %d of %s needs %d values of type %s, and got %d bytes of %T", tile, a.Name, size.X*size.Y, a.Type, len(data), column)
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
	return disk.Stage(s.chunkPath(a.Name, tile), pack(packed, data, a.Type, full.X))
}
