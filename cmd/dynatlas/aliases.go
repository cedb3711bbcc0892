package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/report"
	"github.com/dynatlas/dynatlas/internal/run/runner"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/shell"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// Short names for the commands that do not yet print a typed report.

type (
	object = report.Object
	member = report.Member
)

var percent, roughly, bigNumber = report.Percent, report.Duration, report.Amount

func joinEach[T any](values []T, text func(i int, value T) string) string {
	return report.Join(values, text)
}

// A summary describes a result twice over: as the JSON object, and as text.
type summary struct {
	json   object
	text   strings.Builder
	advice []string
}

func (s *summary) add(key string, value any) { s.json = append(s.json, member{key, value}) }

// line adds lines of text under a heading, and leaves out the empty ones.
func (s *summary) line(heading string, texts ...string) {
	for _, text := range texts {
		if text != "" {
			fmt.Fprintf(&s.text, "%-12s %s\n", heading, text)
			heading = ""
		}
	}
}

// print prints the summary as the command's result, and then the advice.
func (s *summary) print(c *console) error {
	if err := c.result(s.json, func(w io.Writer) { fmt.Fprint(w, s.text.String()) }); err != nil {
		return err
	}
	for _, advice := range s.advice {
		c.notef("%s", advice)
	}
	return nil
}

// openStore opens the argument DIR. Naming a folder that holds no readable
// atlas is a usage error.
func openStore(dir string) (*store.Store, error) {
	s, err := store.Open(dir)
	if errors.Is(err, store.ErrNoStore) || errors.Is(err, store.ErrNewerFormat) || errors.Is(err, store.ErrUnreadable) {
		err = usage.Wrap(err)
	}
	return s, err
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
func resumeCommand(dir string) string {
	return shell.Join("dynatlas", "run", filepath.Join(dir, job.FileName))
}

// requestFlags declares --backend, --device and --threads.
func requestFlags(flags *pflag.FlagSet, request *engine.Request) {
	flags.StringVar(&request.Backend, "backend", engine.Auto, "the `ENGINE`: auto, gpu, cpu or reference")
	flags.StringVar(&request.Device, "device", "", "the GPU `N` that \"dynatlas devices\" lists")
	positiveFlag(flags, "threads", "use `N` cores (default: all)", &request.Threads)
}
