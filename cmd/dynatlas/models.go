package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/internal/report"
	"github.com/dynatlas/dynatlas/model"
)

func init() {
	register(command{
		name:     "models",
		args:     "[NAME]",
		summary:  "list the built-in models, or print one",
		examples: []string{"dynatlas models", "dynatlas models henon > mine.map"},
		define:   func(*pflag.FlagSet) action { return printModels },
	})
}

func entryOf(m *model.Model) report.Model {
	return report.Model{Name: m.Name(), Description: m.Description(), Parameters: m.Params(), States: m.States()}
}

func printModels(_ context.Context, c *console, args []string) error {
	if len(args) == 1 {
		m, err := c.loadModel(args[0])
		if err != nil {
			return err
		}
		entry := entryOf(m)
		entry.Text = m.Text()
		return c.print(entry)
	}
	var list report.Models
	for _, name := range model.Builtins() {
		m, err := model.Builtin(name)
		if err != nil {
			return err
		}
		list.Models = append(list.Models, entryOf(m))
	}
	return c.print(list)
}
