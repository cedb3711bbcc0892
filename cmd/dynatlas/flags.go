package main

import (
	"fmt"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/text/usage"
	"github.com/dynatlas/dynatlas/model"
)

// This file declares the flags that several commands share. Each function fills
// its last argument as the flags are parsed. In a usage text, the word in
// backquotes names the flag's value.

// countFlag declares a whole number that may be an expression, such as 1e6.
func countFlag(flags *pflag.FlagSet, name, usage string, set func(int)) {
	flags.Func(name, usage, func(text string) error {
		count, err := job.ParseCount(text)
		set(count)
		return err
	})
}

// positiveFlag is countFlag for a setting in which 0 stands for the default.
func positiveFlag(flags *pflag.FlagSet, name, usage string, count *int) {
	flags.Func(name, usage, func(text string) (err error) {
		*count, err = job.ParsePositive(text)
		return err
	})
}

// valueFlags declares --set and --start.
func valueFlags(flags *pflag.FlagSet, setup *job.Setup) {
	setFlag(flags, setup)
	setup.Start = map[string]float64{}
	flags.Func("start", "start values, as `NAME=VALUE,...` (repeatable)", func(text string) error {
		return job.ParseAssignments(text, setup.Start)
	})
}

// setFlag declares --set.
func setFlag(flags *pflag.FlagSet, setup *job.Setup) {
	setup.Set = map[string]float64{}
	flags.Func("set", "values of parameters, as `NAME=VALUE,...` (repeatable)", func(text string) error {
		return job.ParseAssignments(text, setup.Set)
	})
}

// budgetFlags declares --transient, --steps, --max-period, --escape and --precision.
func budgetFlags(flags *pflag.FlagSet, setup *job.Setup) {
	orModels := func(usage string, value int) string {
		return fmt.Sprintf("%s (default: the model's, or %d)", usage, value)
	}
	countFlag(flags, "transient", orModels("discard the first `N` steps", job.DefaultTransient), func(n int) { setup.Transient = &n })
	countFlag(flags, "steps", orModels("measure exponents over `N` steps", job.DefaultSteps), func(n int) { setup.Steps = &n })
	countFlag(flags, "max-period", orModels("look for periods up to `N`", job.DefaultMaxPeriod), func(n int) { setup.MaxPeriod = &n })
	flags.Func("escape", "an orbit escapes beyond the radius `R` (default: 1e6 times the model's scale)", func(text string) error {
		radius, err := job.ParseNumber(text)
		setup.Escape = &radius
		return err
	})
	positiveFlag(flags, "precision", "`BITS` in a number: 64 (the default) or 32", &setup.Precision)
}

// observeFlag declares --observe.
func observeFlag(flags *pflag.FlagSet, setup *job.Setup) {
	flags.Func("observe", "summarise these observables, states or \"rotation\": `NAME,...`", setup.AddObservables)
}

// axisFlag declares -x or -y. It leaves axis.Log alone.
func axisFlag(flags *pflag.FlagSet, letter string, axis *job.Axis) {
	usage := "the " + letter + " `AXIS`: NAME or NAME=LO:HI, a parameter or a state"
	flags.FuncP(letter+"-axis", letter, usage, func(text string) error {
		parsed, err := job.ParseAxis(text)
		parsed.Log = axis.Log
		*axis = parsed
		return err
	})
}

// sizeFlag declares --size. It leaves size as it is by default.
func sizeFlag(flags *pflag.FlagSet, usage string, size *job.Size) {
	flags.Func("size", usage, func(text string) (err error) {
		*size, err = job.ParseSize(text)
		return err
	})
}

// planeFlags declares -x, -y, --log and --size.
func planeFlags(flags *pflag.FlagSet, j *job.Job) {
	axisFlag(flags, "x", &j.X)
	axisFlag(flags, "y", &j.Y)
	flags.Func("log", "make these `AXES` logarithmic: x, y or x,y", j.SetLog)
	sizeFlag(flags, fmt.Sprintf("pixels, as `WxH` (default %[1]dx%[1]d)", job.DefaultSide), &j.Size)
}

// engineFlags declares --backend, --device and --threads.
func engineFlags(flags *pflag.FlagSet, request *engine.Request) {
	flags.StringVar(&request.Backend, "backend", engine.Auto, "the `ENGINE`: auto, gpu, cpu or reference")
	flags.StringVar(&request.Device, "device", "", "the GPU `N` that \"dynatlas devices\" lists")
	positiveFlag(flags, "threads", "use `N` cores (default: all)", &request.Threads)
}

// loadModel reads the argument MODEL: a built-in name, a file, or - for standard input.
func loadModel(argument string) (*model.Model, error) {
	m, err := model.Load(argument)
	return m, usage.Wrap(err)
}

// loadFamily reads the argument MODEL and checks setup against it.
func loadFamily(argument string, setup job.Setup) (*job.Family, error) {
	var err error
	if setup.Model, err = loadModel(argument); err != nil {
		return nil, err
	}
	return setup.Resolve()
}
