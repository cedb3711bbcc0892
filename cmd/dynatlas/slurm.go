package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/run/runner"
	"github.com/dynatlas/dynatlas/internal/run/slurm"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
	"github.com/dynatlas/dynatlas/internal/text/shell"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// A cluster holds the flags of run that concern Slurm.
type cluster struct {
	slurm.Submission
	dryRun bool
}

func slurmFlags(flags *pflag.FlagSet) *cluster {
	cl := new(cluster)
	positiveFlag(flags, "slurm", "submit an array of `N` shards, and a job that finishes the result", &cl.Tasks)
	flags.BoolVar(&cl.dryRun, "dry-run", false, "print the batch scripts, and submit nothing")
	for _, name := range []string{"partition", "time", "gres", "gpus", "cpus-per-task", "mem", "account", "qos", "constraint"} {
		flags.Func(name, "passed to sbatch with its `VALUE`", func(value string) error {
			cl.Options = append(cl.Options, "--"+name+"="+value)
			return nil
		})
	}
	flags.Func("sbatch", "any other `OPTION` of sbatch, as in --sbatch=--nice=10 (repeatable)", func(option string) error {
		cl.Options = append(cl.Options, option)
		return nil
	})
	return cl
}

// submit hands the job j, which was read from path, to Slurm.
func (cl *cluster) submit(ctx context.Context, c *console, path string, j job.Job, o runner.Options) error {
	if err := cl.check(&o); err != nil {
		return err
	}
	o.Note = c.notef
	if cl.dryRun {
		if err := runner.Check(ctx, j, o); err != nil {
			return err
		}
		if err := cl.setCommand(path, o); err != nil {
			return err
		}
		array, finish := cl.Scripts()
		return c.result(object{{"array_script", array}, {"finish_script", finish}}, func(w io.Writer) {
			fmt.Fprint(w, array, "\n", finish)
		})
	}

	if err := slurm.Find(); err != nil {
		return err
	}
	if err := runner.Prepare(ctx, j, o); err != nil {
		return err
	}
	// The tasks read the result's own job file, which later edits of path leave alone.
	if err := cl.setCommand(filepath.Join(o.Dir, job.FileName), o); err != nil {
		return err
	}
	arrayID, finishID, err := cl.Submit(ctx)
	if err != nil && arrayID != "" {
		return fmt.Errorf("the array %s was submitted, but not its finishing job: %w\nWhen the array has ended: %s", arrayID, err, resumeCommand(o.Dir))
	} else if err != nil {
		return err
	}
	return c.result(object{{"directory", o.Dir}, {"array_job", arrayID}, {"finish_job", finishID}, {"tasks", cl.Tasks}}, func(w io.Writer) {
		fmt.Fprintf(w, "Submitted the array %s of %d tasks, and the finishing job %s.\n", arrayID, cl.Tasks, finishID)
		fmt.Fprintf(w, "To see how far it has come: dynatlas info %s\n", shell.Join(o.Dir))
	})
}

// check refuses what cannot go with --slurm, and commits o to a GPU if one is asked for.
func (cl *cluster) check(o *runner.Options) error {
	switch {
	case !o.Shard.Whole():
		return usage.Errorf("--slurm makes the shards itself, so it cannot go with --shard")
	case cl.Tasks > tiles.MaxShards:
		return usage.Errorf("%d shards are outside the limit of 1 to %d", cl.Tasks, tiles.MaxShards)
	case !cl.WantsGPU():
	case o.Engine.Backend == engine.CPU || o.Engine.Backend == engine.Reference:
		return usage.Errorf("the job asks Slurm for a GPU, which --backend %s would leave idle; drop one of the two", o.Engine.Backend)
	case o.Engine.Device == "":
		o.Engine.Device = engine.AllDevices // of those granted
		fallthrough
	default:
		o.Engine.Backend = engine.GPU
	}
	return cl.Check()
}

func (cl *cluster) setCommand(path string, o runner.Options) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	if path, err = filepath.Abs(path); err != nil {
		return err
	}
	dir, err := filepath.Abs(o.Dir)
	if err != nil {
		return err
	}
	cl.Command = []string{program, "run", path, "-o", dir, "--backend", o.Engine.Backend}
	if o.Engine.Device != "" {
		cl.Command = append(cl.Command, "--device", o.Engine.Device)
	}
	if o.Engine.Threads > 0 {
		cl.Command = append(cl.Command, "--threads", strconv.Itoa(o.Engine.Threads))
	}
	if o.Draw == nil {
		cl.Command = append(cl.Command, "--no-figures")
	}
	return nil
}
