package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/store/export"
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
		define: func(flags *pflag.FlagSet) action {
			format := flags.String("format", "", "the `FORMAT`: csv, npz or mat (default: by the file's extension, or csv)")
			output := flags.StringP("output", "o", "-", "the `FILE` to write; - is standard output")
			force := flags.Bool("force", false, "replace the file if it exists")
			return func(ctx context.Context, c *console, args []string) error {
				if extension := extensionOf(*output); *format == "" && slices.Contains(export.Formats, extension) {
					*format = extension
				}
				return runExport(ctx, c, args[0], cmp.Or(strings.ToLower(*format), "csv"), *output, *force)
			}
		},
	})
}

func extensionOf(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

func runExport(ctx context.Context, c *console, dir, format, output string, force bool) error {
	s, err := openStore(dir)
	if err != nil {
		return err
	}
	exporter, err := export.New(s, format)
	if err != nil {
		return err
	}
	write, err := exportTarget(c, output, format, exporter.Bytes(), force)
	if err != nil {
		return err
	}
	var pending int64
	if exporter.Store, pending, err = soundPart(ctx, c, s); err != nil {
		return err
	}
	meter := c.progress("exporting")
	if output != "-" {
		exporter.Progress = meter.update
	}
	err = write(func(w io.Writer) error { return exporter.Write(ctx, w) })
	meter.close()
	if err != nil || output == "-" {
		return err
	}
	return c.result(object{{"file", output}, {"format", format}, {"pixels", s.Pixels()}, {"pending", pending}}, func(w io.Writer) {
		fmt.Fprintln(w, output)
	})
}

// exportTarget checks that output may be written, and returns what writes it.
func exportTarget(c *console, output, format string, bytes int64, force bool) (func(func(io.Writer) error) error, error) {
	if output == "-" {
		if file, ok := c.stdout.(*os.File); ok && format != "csv" && term.IsTerminal(int(file.Fd())) {
			return nil, usage.Errorf("%s is not text; name a file with -o", format)
		}
		if c.json {
			return nil, usage.Errorf("--json and the export cannot share standard output; name a file with -o")
		}
		return func(write func(io.Writer) error) error { return write(c.stdout) }, nil
	}
	switch info, err := os.Stat(output); {
	case output == "" || os.IsPathSeparator(output[len(output)-1]) || err == nil && info.IsDir():
		return nil, usage.Errorf("-o needs the name of a file, such as %s", filepath.Join(output, "atlas."+format))
	case err == nil && !info.Mode().IsRegular(): // a pipe or a device, which a rename would replace
		return func(write func(io.Writer) error) error {
			file, err := os.OpenFile(output, os.O_WRONLY, 0)
			if err != nil {
				return store.WriteError(output, err)
			}
			return errors.Join(write(file), file.Close())
		}, nil
	case err == nil && !force:
		return nil, usage.Errorf("%s exists; choose another name, or replace it with --force", output)
	}
	if target, err := filepath.EvalSymlinks(output); err == nil {
		output = target
	}
	return func(write func(io.Writer) error) error { return store.WriteFile(output, write) },
		usage.Wrap(store.CheckRoom(filepath.Dir(output), bytes))
}

// soundPart returns a view of s in which damaged tiles are pending too, and the
// number of pending pixels. It warns of both, even with --quiet.
func soundPart(ctx context.Context, c *console, s *store.Store) (*store.Store, int64, error) {
	survey, err := s.Survey(ctx)
	if err != nil {
		return nil, 0, err
	}
	if n := len(survey.Damaged); n > 0 {
		fmt.Fprintf(c.stderr, "warning: damaged tiles, shown as pending: %d; %v\n", n, survey.Damaged[0])
	}
	pending, resume := survey.Classes[orbit.Pending], filepath.Join(s.Dir, "job.toml")
	switch {
	case len(survey.Missing) > len(survey.Damaged):
		fmt.Fprintf(c.stderr, "warning: %d of %d pixels are pending; `dynatlas run %s` finishes them\n", pending, s.Pixels(), resume)
	case len(survey.Underived) > 0:
		fmt.Fprintf(c.stderr, "warning: the ids of the basins are pending; `dynatlas run %s` merges them\n", resume)
	}
	return s.Sound(survey), pending, nil
}
