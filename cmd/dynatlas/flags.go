package main

import (
	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/model"
)

// This file declares the flags that several commands share. Each function fills
// its last argument as the flags are parsed. In a usage text, the word in
// backquotes names the flag's value.

// parsedFlag declares a flag whose value parse reads.
func parsedFlag[T any](flags *pflag.FlagSet, name, usage string, parse func(string) (T, error), value *T) {
	flags.Func(name, usage, func(text string) (err error) {
		*value, err = parse(text)
		return err
	})
}

// positiveFlag declares a whole number, such as 1e6, for which 0 stands for the default.
func positiveFlag(flags *pflag.FlagSet, name, usage string, count *int) {
	parsedFlag(flags, name, usage, job.ParsePositive, count)
}

// jobFlags declares the settings that a command takes, but for any whose flag
// the command has already declared in a way of its own.
func jobFlags(flags *pflag.FlagSet, command string, j *atlas.Job) {
	for _, setting := range job.Settings(command) {
		name, letter := setting.Flag()
		parse := func(text string) error { return setting.Parse((*job.Job)(j), text) }
		if setting.IsSwitch() {
			flags.BoolFunc(name, setting.Help, parse)
		} else if flags.Lookup(name) == nil {
			flags.FuncP(name, letter, setting.Help, parse)
		}
	}
}

// engineFlags declares --backend, --device and --threads.
func engineFlags(flags *pflag.FlagSet, o *atlas.Options) {
	flags.StringVar(&o.Backend, "backend", "auto", "the `ENGINE`: auto, gpu, cpu or reference")
	flags.StringVar(&o.Device, "device", "", "the GPU `N` that \"dynatlas devices\" lists")
	positiveFlag(flags, "threads", "use `N` cores (default: all)", &o.Threads)
}

// loadModel reads the argument MODEL: a built-in name, a file, a job file, or - for standard input.
func (c *console) loadModel(source string) (*model.Model, error) {
	m, err := atlas.LoadModel(source)
	if err == nil && m.Note() != "" {
		c.notef("%s", m.Note())
	}
	return m, err
}

// noteOnModelIn prints the note of a result's model, if it has one. A fault is left for the command to report.
func (c *console) noteOnModelIn(dir string) {
	if results, err := atlas.OpenAll(dir); err == nil {
		if m, err := model.Parse("", []byte(results[0].ModelText())); err == nil && m.Note() != "" {
			c.notef("%s", m.Note())
		}
	}
}
