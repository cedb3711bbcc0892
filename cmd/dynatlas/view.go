package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/run/runner"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
	"github.com/dynatlas/dynatlas/internal/viewer"
	"github.com/dynatlas/dynatlas/model"
)

func init() {
	register(command{
		name:    "view",
		args:    "DIR|MODEL",
		summary: "explore a result, or a model, in the browser",
		about: "It prints an address on this machine, and serves it until Ctrl-C. Zooming past the\n" +
			"stored pixels computes new ones. The flags that describe a plane are for a MODEL.",
		examples: []string{
			"dynatlas view henon",
			"dynatlas view henon -x x -y y --set a=1.07",
			"dynatlas view out/demo --port 8642",
		},
		define: defineView,
	})
}

func defineView(flags *pflag.FlagSet) action {
	var j atlas.Job
	var request engine.Request
	port := flags.Int("port", 0, "listen on port `N` (default: any free one)")
	plane := pflag.NewFlagSet("plane", pflag.ContinueOnError)
	plane.SortFlags = false
	jobFlags(plane, job.View, &j)
	flags.AddFlagSet(plane)
	requestFlags(flags, &request)

	return func(ctx context.Context, c *console, args []string) error {
		if *port < 0 || *port > 65535 {
			return usage.Errorf("the port is %d, outside the limit of 1 to 65535", *port)
		}
		var given []string
		plane.VisitAll(func(f *pflag.Flag) {
			if f.Changed {
				given = append(given, "--"+f.Name)
			}
		})
		config, err := viewOf(args[0], job.Job(j), given)
		if err != nil {
			return err
		}
		if config.Engine, err = engine.Open(request); err != nil {
			return err
		}
		defer config.Engine.Close()
		config.Threads = request.Threads
		return serveView(ctx, c, config, *port)
	}
}

// viewOf opens the argument. A result's folder comes before a built-in of that
// name, unless flags describe a plane.
func viewOf(argument string, j job.Job, given []string) (viewer.Config, error) {
	isBuiltin := slices.Contains(model.Builtins(), argument)
	if info, err := os.Stat(argument); err != nil || !info.IsDir() {
		return viewOfModel(argument, j)
	}
	if series, ok := runner.SeriesIn(argument); ok && !isBuiltin {
		return viewer.Config{}, usage.Errorf("%s holds a series; view one of its atlases, such as %s", argument, filepath.Join(argument, series.Folder(0)))
	}
	s, err := openStore(argument)
	switch {
	case isBuiltin && (len(given) > 0 || errors.Is(err, store.ErrNoStore)):
		return viewOfModel(argument, j)
	case err != nil:
		return viewer.Config{}, err
	case len(given) > 0:
		return viewer.Config{}, usage.Errorf("%s has its own settings, so %s cannot apply; use the page's sliders, or view the model", argument, strings.Join(given, " and "))
	}
	config := viewer.Config{Store: s}
	if builtin, err := model.Builtin(s.ModelName); err == nil && builtin.Text() == s.Model {
		config.ModelArgument = s.ModelName
	}
	config.Plan, err = job.FromSpec(&s.Spec)
	return config, err
}

func viewOfModel(argument string, j job.Job) (config viewer.Config, err error) {
	if j.Model, err = loadModel(argument); err != nil {
		return config, err
	}
	config.ModelArgument = argument
	if config.Plan, err = j.Resolve(); err != nil {
		return config, err
	}
	// A plane of starts has basins to show.
	j = config.Plan.Job
	j.Basins = true
	if plan, err := j.Resolve(); err == nil && len(j.Observe) == 0 {
		config.Plan = plan
	}
	return config, nil
}

func serveView(ctx context.Context, c *console, config viewer.Config, port int) error {
	listener, err := viewer.Listen(port)
	if err != nil {
		return fmt.Errorf("%w; choose another port, or leave --port out", err)
	}
	v := viewer.New(config)
	defer v.Close()
	address := v.Address(listener)
	if err := c.result(object{{"address", address}}, func(w io.Writer) { fmt.Fprintln(w, address) }); err != nil {
		return errors.Join(err, listener.Close())
	}
	c.notef("Open that address in a browser. Ctrl-C stops the viewer.")
	return v.Serve(ctx, listener)
}
