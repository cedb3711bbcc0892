package main

import (
	"context"
	"fmt"
	"path/filepath"
	"runtime"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/run/runner"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/shell"
)

// This file holds what map, basins and run share.

// runnerFlags declares the flags that say where and how a job runs.
func runnerFlags(flags *pflag.FlagSet, defaultDir string, o *runner.Options) {
	flags.StringVarP(&o.Dir, "output", "o", "", "the folder `DIR` for the result (default: "+defaultDir+")")
	engineFlags(flags, &o.Engine)
	flags.Lookup("device").Usage += ", or all"
	flags.Func("shard", "compute only part `I/N` of the tiles; I counts from 0", func(text string) (err error) {
		o.Shard, err = tiles.ParseShard(text)
		return err
	})
	flags.BoolVar(&o.NoFigures, "no-figures", false, "draw no figures")
	flags.BoolVar(&o.Force, "force", false, "replace the result that is in the folder")
}

// runModel runs the job of a command whose argument is MODEL. The default folder
// is the model's name with a suffix.
func runModel(ctx context.Context, c *console, argument, suffix string, j atlas.Job, o runner.Options) (err error) {
	if j.Model, err = loadModel(argument); err != nil {
		return err
	}
	if o.Dir == "" {
		o.Dir = j.Model.Name() + suffix
	}
	o.RefuseFinished = o.Shard.Whole()
	return runJob(ctx, c, job.Job(j), o)
}

// runJob runs a job with progress, and prints its summary.
func runJob(ctx context.Context, c *console, j job.Job, o runner.Options) error {
	if cores := o.Engine.Cores(); cores > 0 { // for compressing and drawing too
		runtime.GOMAXPROCS(min(cores, runtime.GOMAXPROCS(0)))
	}
	meter := c.progress("computing")
	defer meter.close()
	o.Note, o.Progress = c.notef, meter.update
	o.Announce = func(f runner.Forecast) { c.notef("%s", forecastText(f)) }
	o.Claimed = func() { c.onInterrupt(resumeAdvice(o)) }
	result, err := runner.Run(ctx, j, o)
	if err != nil {
		return err
	}
	meter.close()
	return printResult(c, o, result)
}

func forecastText(f runner.Forecast) string {
	what := f.Size.String() + " pixels"
	if f.Atlases > 1 {
		what = fmt.Sprintf("%d atlases of %s", f.Atlases, what)
	}
	if f.Share < 1 {
		what = percent(f.Share) + " of " + what
	}
	cost := "up to " + store.FormatBytes(f.Bytes) + " on disk"
	if f.AtLeast {
		cost = "estimated time over " + roughly(f.Seconds) + ", and " + cost
	} else if f.Seconds > 0 {
		cost = "estimated time " + roughly(f.Seconds) + ", and " + cost
	}
	return fmt.Sprintf("Computing %s on %s: %s.", what, engine.Describe(f.Devices...), cost)
}

func resumeAdvice(o runner.Options) string {
	command := resumeCommand(o.Dir)
	if !o.Shard.Whole() {
		command += " --shard " + o.Shard.String()
	}
	return fmt.Sprintf("What was finished is kept. To resume: %s", command)
}

func resumeCommand(dir string) string {
	return shell.Join("dynatlas", "run", filepath.Join(dir, job.FileName))
}
