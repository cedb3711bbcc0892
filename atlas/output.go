package atlas

import (
	"context"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/dynatlas/dynatlas/internal/analysis/diagram"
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

	NoFigures bool // save only the tables
	Force     bool // replace the files of an earlier run
}

// Range is the part of a scale or an axis that a picture shows.
type Range struct{ Lo, Hi float64 }

// check takes nil, which leaves the range to the picture.
func (r *Range) check() error {
	if r != nil && (!(r.Lo < r.Hi) || math.IsInf(r.Hi-r.Lo, 0)) {
		return usage.Errorf("the range %v:%v must run from low to high, and be finite", r.Lo, r.Hi)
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

// pictures returns the paths of the pictures with these names.
func (o Output) pictures(stems ...string) (paths []string) {
	for _, stem := range stems {
		if !o.NoFigures {
			paths = append(paths, figure.Options{Formats: o.Formats, NoBare: true}.Paths(filepath.Join(o.Dir, stem))...)
		}
	}
	return paths
}

// claim makes the folder, and returns the paths of the pictures and the tables
// with these names. Without Force it refuses any that exists.
func (o Output) claim(stems, tables []string) ([]string, error) {
	if err := checkFormats(o.Formats); err != nil {
		return nil, err
	}
	if info, err := os.Stat(o.Dir); err == nil && !info.IsDir() {
		return nil, usage.Errorf("%s is a file, and -o takes a folder", o.Dir)
	}
	paths := o.pictures(stems...)
	for _, name := range tables {
		paths = append(paths, filepath.Join(o.Dir, name))
	}
	for _, path := range paths {
		if _, err := os.Lstat(path); err == nil && !o.Force {
			return nil, usage.Errorf("%s exists; choose another folder with -o, or give --force to replace it", path)
		} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, store.WriteError(path, err)
		}
	}
	return paths, store.WriteError(o.Dir, os.MkdirAll(o.Dir, 0o777))
}

func (o Output) save(f *plot.Figure, stem string) error {
	f.Title = o.Title
	for _, path := range o.pictures(stem) {
		if err := figure.Save(f, path, plot.Style{}); err != nil {
			return err
		}
	}
	return nil
}

// ClaimDiagram is claim for a diagram.
func (o Output) ClaimDiagram() ([]string, error) { return o.claim([]string{"diagram"}, diagram.Tables) }

// SaveDiagram writes the tables and the picture of d.
func (o Output) SaveDiagram(ctx context.Context, d *diagram.Diagram, within *Range, rows int) error {
	if err := d.SaveTables(ctx, o.Dir); err != nil || o.NoFigures {
		return err
	}
	return o.save(figure.Diagram(d, figure.Look{Range: (*figure.Range)(within), Rows: rows}), "diagram")
}

// ClaimOrbits is claim for orbits.
func (o Output) ClaimOrbits() ([]string, error) {
	return o.claim([]string{"series", "portrait"}, []string{diagram.OrbitTable})
}

// SaveOrbits writes the table, the time series and the portrait of orbits.
func (o Output) SaveOrbits(orbits *diagram.Orbits) error {
	if err := orbits.SaveTable(o.Dir); err != nil || o.NoFigures {
		return err
	}
	series, portrait := figure.Orbits(orbits)
	if err := o.save(series, "series"); err != nil {
		return err
	}
	return o.save(portrait, "portrait")
}
