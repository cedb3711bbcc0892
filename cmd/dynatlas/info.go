package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/internal/run/runner"
	"github.com/dynatlas/dynatlas/internal/store"
)

func init() {
	register(command{
		name:     "info",
		args:     "DIR",
		summary:  "describe a result, finished or not, and check its chunks",
		examples: []string{"dynatlas info henon-atlas"},
		define:   defineInfo,
	})
}

func defineInfo(flags *pflag.FlagSet) action {
	modelOnly := flags.Bool("model", false, "print only the text of the result's model")
	return func(ctx context.Context, c *console, args []string) error {
		if !*modelOnly {
			return printInfo(ctx, c, args)
		}
		atlases, err := openAtlases(args[0])
		if err != nil {
			return err
		}
		text := atlases[0].Store.Model
		return c.result(object{{"text", text}}, func(w io.Writer) { fmt.Fprint(w, text) })
	}
}

func printInfo(ctx context.Context, c *console, args []string) error {
	atlases, err := openAtlases(args[0])
	if err != nil {
		return err
	}
	for _, a := range atlases {
		if a.Survey, err = a.Store.Survey(ctx); err != nil {
			return err
		}
	}
	s, err := summarise(args[0], atlases, nil)
	if err != nil {
		return err
	}
	return s.print(c)
}

// openAtlases opens the one store in dir, or those of the series there.
func openAtlases(dir string) ([]*runner.Atlas, error) {
	series, isSeries := runner.SeriesIn(dir)
	if !isSeries {
		s, err := openStore(dir)
		return []*runner.Atlas{{Store: s}}, err
	}
	var atlases []*runner.Atlas
	for i := range series.Values {
		s, err := openStore(filepath.Join(dir, series.Folder(i)))
		if errors.Is(err, store.ErrNoStore) {
			return nil, fmt.Errorf("the series in %s lacks the atlas for %s; to compute it: %s", dir, series.Label(i), resumeCommand(dir))
		} else if err != nil {
			return nil, err
		}
		atlases = append(atlases, &runner.Atlas{Label: series.Label(i), Store: s})
	}
	return atlases, nil
}
