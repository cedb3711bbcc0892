package main

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/bench"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

func init() {
	register(command{
		name:    "devices",
		summary: "list the engines and GPUs of this machine, or check a GPU",
		about: "A device is bit-exact if its fp64 results equal those of every other such device.\n" +
			"--check takes under eight minutes, and writes a report to attach to a bug. If the\n" +
			"GPU fails, the exit status is 3.",
		examples: []string{"dynatlas devices", "dynatlas devices --check"},
		define:   defineDevices,
	})
}

const checkFile = "device-check.txt"

func defineDevices(flags *pflag.FlagSet) action {
	var o bench.CheckOptions
	var seconds int
	check := flags.Bool("check", false, "test a GPU against the cpu engine, and benchmark it")
	flags.StringVar(&o.Device, "device", "", "check the GPU `N` (default: the one that a job would use)")
	positiveFlag(flags, "seconds", "leave out what is not done after `N` seconds (default 420)", &seconds)
	flags.StringVarP(&o.File, "output", "o", "", "write the check's report to `FILE` (default "+checkFile+")")
	flags.BoolVar(&o.Force, "force", false, "replace a report that is there")

	return func(ctx context.Context, c *console, _ []string) error {
		if *check {
			const longest = 1 << 30 // so that it fits a Duration
			o.Time, o.File = time.Duration(min(seconds, longest))*time.Second, cmp.Or(o.File, checkFile)
			return checkDevice(ctx, c, o)
		}
		if o.Device != "" || seconds != 0 || o.File != "" || o.Force {
			return usage.Errorf("--device, --seconds, -o and --force need --check")
		}
		return c.print(atlas.Devices())
	}
}

func checkDevice(ctx context.Context, c *console, o bench.CheckOptions) error {
	o.Note = func(text string) { c.notef("%s", text) }
	report, err := bench.Check(ctx, o)
	if err == nil {
		err = c.print(report, "The report is "+o.File+".")
	}
	switch {
	case err != nil:
		return err
	case report.Verdict == bench.Failed:
		return errDisagreement
	case report.Verdict == bench.Incomplete:
		return errors.New("the time ran out before the check was complete; allow more with --seconds")
	}
	return nil
}
