package main

import (
	"context"
	"fmt"
	"io"
	"runtime"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/internal/build"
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
	version, platform := build.Version(), runtime.GOOS+"/"+runtime.GOARCH
	keys := map[string]any{
		"version": version, "method_version": atlas.MethodVersion, "format_version": atlas.FormatVersion,
		"go": runtime.Version(), "platform": platform,
	}
	return c.result(keys, func(w io.Writer) {
		fmt.Fprintf(w, "dynatlas %s (method %d, store format %d, %s, %s)\n", version, atlas.MethodVersion, atlas.FormatVersion, runtime.Version(), platform)
	})
}
