package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
)

// pictureOptions holds the flags that diagram and orbit share.
type pictureOptions struct {
	atlas.Output
	show []string
}

func (o *pictureOptions) define(flags *pflag.FlagSet, outputUsage, showUsage string) {
	flags.StringVarP(&o.Dir, "output", "o", "", outputUsage)
	flags.StringArrayVar(&o.show, "show", nil, "draw these states, observables or expressions: `EXPR,...` "+showUsage)
	flags.Func("format", "the pictures' `FORMATS`, among png, pdf and svg (default png)", func(text string) error {
		o.Formats = strings.Split(text, ",")
		for _, format := range o.Formats {
			if !slices.Contains(atlas.FigureFormats(), format) {
				return fmt.Errorf("the formats are png, pdf and svg, not %q", format)
			}
		}
		return nil
	})
	flags.StringVar(&o.Title, "title", "", "a `TEXT` above the pictures")
	flags.BoolVar(&o.NoFigures, "no-figures", false, "save only the numbers")
	flags.BoolVar(&o.Force, "force", false, "replace the files of an earlier run")
}
