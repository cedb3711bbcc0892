package main

import (
	"context"
	"fmt"
	"io"
	"runtime"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/internal/build"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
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
	platform := runtime.GOOS + "/" + runtime.GOARCH
	return c.result(object{
		{"version", build.Version()},
		{"method_version", orbit.MethodVersion},
		{"format_version", store.FormatVersion},
		{"go", runtime.Version()},
		{"platform", platform},
	}, func(w io.Writer) {
		fmt.Fprintf(w, "dynatlas %s (method %d, store format %d, %s, %s)\n",
			build.Version(), orbit.MethodVersion, store.FormatVersion, runtime.Version(), platform)
	})
}
