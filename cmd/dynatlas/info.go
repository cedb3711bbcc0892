package main

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
)

func init() {
	register(command{
		name:     "info",
		args:     "DIR",
		summary:  "describe a result, finished or not, and check its chunks",
		examples: []string{"dynatlas info henon-atlas"},
		define:   defineInfo,
	})
}

func defineInfo(flags *pflag.FlagSet) action {
	modelOnly := flags.Bool("model", false, "print only the text of the result's model")
	return func(ctx context.Context, c *console, args []string) error {
		if *modelOnly {
			return printModelOf(c, args[0])
		}
		summary, err := atlas.Info(ctx, args[0])
		if err != nil {
			return err
		}
		return c.print(summary, summary.Advice...)
	}
}

func printModelOf(c *console, dir string) error {
	results, err := atlas.OpenAll(dir)
	if err != nil {
		return err
	}
	text := results[0].ModelText()
	return c.result(map[string]string{"text": text}, func(w io.Writer) { fmt.Fprint(w, text) })
}
