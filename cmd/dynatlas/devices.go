package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
)

func init() {
	register(command{
		name:     "devices",
		summary:  "list the engines and GPUs of this machine",
		about:    "A device is bit-exact if its fp64 results equal those of every other such device.",
		examples: []string{"dynatlas devices"},
		define:   func(*pflag.FlagSet) action { return printDevices },
	})
}

func printDevices(_ context.Context, c *console, _ []string) error { return c.print(atlas.Devices()) }
