package main

import (
	"context"
	"runtime"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/internal/build"
	"github.com/dynatlas/dynatlas/internal/report"
)

func init() {
	register(command{
		name:     "version",
		summary:  "print the versions of the program, its method and its store format",
		examples: []string{"dynatlas version"},
		define:   func(*pflag.FlagSet) action { return printVersion },
	})
}

func printVersion(_ context.Context, c *console, _ []string) error {
	return c.print(report.Version{
		Version: build.Version(), Method: atlas.MethodVersion, Format: atlas.FormatVersion,
		Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH,
	})
}
