package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

func init() {
	register(command{
		name:    "export",
		args:    "DIR",
		summary: "write a result as CSV, for NumPy or for MATLAB",
		about:   "CSV has a row a pixel, x fastest. npz and mat hold each array with shape (y, x),\nthe axes and the settings.",
		examples: []string{
			"dynatlas export henon --format csv -o henon.csv",
			"dynatlas export henon -o henon.mat",
		},
		define: defineExport,
	})
}

func defineExport(flags *pflag.FlagSet) action {
	var o atlas.ExportOptions
	flags.StringVar(&o.Format, "format", "", "the `FORMAT`: csv, npz or mat (default: by the file's extension, or csv)")
	flags.StringVarP(&o.File, "output", "o", "-", "the `FILE` to write; - is standard output")
	flags.BoolVar(&o.Force, "force", false, "replace the file if it exists")
	return func(ctx context.Context, c *console, args []string) error {
		c.noteOnModelIn(args[0])
		result, err := atlas.Open(args[0])
		if err != nil {
			return err
		}
		meter := c.progress("exporting")
		if o.Note = c.warn; o.File != "-" {
			o.Progress = meter.update
		} else if o.To, err = c.stream(strings.ToLower(o.Format)); err != nil {
			return err
		}
		r, err := result.Export(ctx, o)
		if meter.close(); err != nil || o.To != nil {
			return err
		}
		return c.print(r)
	}
}

// stream returns standard output, if that can take a file of this format.
func (c *console) stream(format string) (io.Writer, error) {
	if file, ok := c.stdout.(*os.File); ok && (format == "npz" || format == "mat") && term.IsTerminal(int(file.Fd())) {
		return nil, usage.Errorf("%s is not text; name a file with -o", format)
	} else if c.json {
		return nil, usage.Errorf("--json and the export cannot share standard output; name a file with -o")
	}
	return c.stdout, nil
}

// warn prints a line even with --quiet, since it says that the output is incomplete.
func (c *console) warn(text string) { fmt.Fprintln(c.stderr, text) }
