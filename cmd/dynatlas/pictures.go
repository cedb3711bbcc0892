package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/internal/analysis/diagram"
	"github.com/dynatlas/dynatlas/internal/draw/figure"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// pictureOptions holds the flags that diagram and orbit share.
type pictureOptions struct {
	diagram.Output
	show             []string
	noFigures, force bool
}

func (o *pictureOptions) define(flags *pflag.FlagSet, outputUsage, showUsage string) {
	o.Formats = []string{"png"}
	flags.StringVarP(&o.Dir, "output", "o", "", outputUsage)
	flags.StringArrayVar(&o.show, "show", nil, "draw these states, observables or expressions: `EXPR,...` "+showUsage)
	flags.Func("format", "the pictures' `FORMATS`, among png, pdf and svg (default png)", func(text string) error {
		o.Formats = strings.Split(text, ",")
		for _, format := range o.Formats {
			if !slices.Contains(figure.Formats, format) {
				return fmt.Errorf("the formats are png, pdf and svg, not %q", format)
			}
		}
		return nil
	})
	flags.StringVar(&o.Title, "title", "", "a `TEXT` above the pictures")
	flags.BoolVar(&o.noFigures, "no-figures", false, "save only the numbers")
	flags.BoolVar(&o.force, "force", false, "replace the files of an earlier run")
}

// claim makes the folder, and returns the paths that files names in it. Without
// --force it refuses any that exists.
func (o *pictureOptions) claim(files func(diagram.Output) []string) ([]string, error) {
	if o.noFigures {
		o.Formats = nil
	}
	if info, err := os.Stat(o.Dir); err == nil && !info.IsDir() {
		return nil, usage.Errorf("%s is a file, and -o takes a folder", o.Dir)
	}
	paths := files(o.Output)
	for _, path := range paths {
		if _, err := os.Lstat(path); err == nil && !o.force {
			return nil, usage.Errorf("%s exists; choose another folder with -o, or give --force to replace it", path)
		} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, store.WriteError(path, err)
		}
	}
	return paths, store.WriteError(o.Dir, os.MkdirAll(o.Dir, 0o777))
}
