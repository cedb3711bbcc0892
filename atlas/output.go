package atlas

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/dynatlas/dynatlas/internal/draw/figure"
	"github.com/dynatlas/dynatlas/internal/draw/plot"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// Output says where a diagram or an orbit saves its tables and its pictures.
type Output struct {
	Dir     string
	Formats []string // of the pictures, among "png", "pdf" and "svg"; nil for PNG
	Title   string   // above the pictures
}

// Range is the part of a scale or an axis that a picture shows.
type Range struct{ Lo, Hi float64 }

// Check refuses a range that cannot be drawn. A nil one leaves the choice to the picture.
func (r *Range) Check() error {
	if r != nil && (!(r.Lo < r.Hi) || math.IsInf(r.Hi-r.Lo, 0)) {
		return usage.Errorf("a range must run from low to high, and be finite")
	}
	return nil
}

// FigureFormats lists the formats of figures, by their files' extensions.
func FigureFormats() []string { return slices.Clone(plot.Formats) }

func checkFormats(formats []string) error {
	for _, format := range formats {
		if !slices.Contains(plot.Formats, format) {
			return usage.Errorf("the formats are png, pdf and svg, not %q", format)
		}
	}
	return nil
}

// pictures returns the paths of the files of one picture.
func (out Output) pictures(stem string) []string {
	return figure.Options{Formats: out.Formats, NoBare: true}.Paths(filepath.Join(out.Dir, stem))
}

// claim makes the folder, and returns the paths of the pictures and the tables
// with these names. Without o.Force it refuses any that exists.
func (out Output) claim(o Options, stems, tables []string) (paths []string, err error) {
	if err := checkFormats(out.Formats); err != nil {
		return nil, err
	}
	if info, err := os.Stat(out.Dir); err == nil && !info.IsDir() {
		return nil, usage.Errorf("%s is a file, and -o takes a folder", out.Dir)
	}
	for _, stem := range stems {
		if !o.NoFigures {
			paths = append(paths, out.pictures(stem)...)
		}
	}
	for _, name := range tables {
		paths = append(paths, filepath.Join(out.Dir, name))
	}
	for _, path := range paths {
		if _, err := os.Lstat(path); err == nil && !o.Force {
			return nil, usage.Errorf("%s exists; choose another folder with -o, or give --force to replace it", path)
		} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, store.WriteError(path, err)
		}
	}
	return paths, store.WriteError(out.Dir, os.MkdirAll(out.Dir, 0o777))
}

func (out Output) save(f *plot.Figure, stem string) error {
	f.Title = out.Title
	for _, path := range out.pictures(stem) {
		if err := figure.Save(f, path, plot.Style{}); err != nil {
			return err
		}
	}
	return nil
}
