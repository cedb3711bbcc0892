package store

import (
	"fmt"
	"path/filepath"

	"github.com/dynatlas/dynatlas/internal/store/disk"
)

// Bytes estimates the size of the finished store. It takes floats to be
// incompressible, so an atlas in which much escapes is smaller.
func (s *Spec) Bytes() int64 {
	// Integer arrays are mostly flat. Half a byte is what a riddled one takes.
	const integerBytes, blockSize = 0.5, 4096
	perPixel := 0.0
	for _, a := range s.Arrays {
		if a.Type == Float64 {
			perPixel += 8
		} else {
			perPixel += integerBytes
		}
	}
	files := int64(s.Tiling().Count()+2) * int64(len(s.Arrays))
	return int64(perPixel*float64(s.Pixels())) + files*blockSize/2 + 8*int64(s.X.Size+s.Y.Size)
}

// CheckRoom returns an error that wraps ErrNoRoom if the disk of dir, which
// need not exist yet, has fewer than need bytes free.
func CheckRoom(dir string, need int64) error {
	path, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	free, err := disk.FreeBytes(path)
	for err != nil && path != filepath.Dir(path) {
		path = filepath.Dir(path)
		free, err = disk.FreeBytes(path)
	}
	if err != nil || free >= uint64(need) {
		return nil // a disk that cannot be asked is left to fail on writing
	}
	return fmt.Errorf("%w: it needs about %s, and %s has %s free; choose a smaller size or another disk",
		ErrNoRoom, FormatBytes(need), dir, FormatBytes(int64(free)))
}

// FormatBytes returns a size in decimal units, such as "4.6 GB".
func FormatBytes(bytes int64) string {
	size, units := float64(bytes), []string{"bytes", "kB", "MB", "GB", "TB", "PB"}
	for size >= 999.5 && len(units) > 1 {
		size, units = size/1000, units[1:]
	}
	return fmt.Sprintf("%.3g %s", size, units[0])
}
