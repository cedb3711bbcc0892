package main

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/pflag"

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

type modelEntry struct {
	Name        string   `json:"name"`
	Description string   `json:"description"`
	Parameters  []string `json:"parameters"`
	States      []string `json:"states"`
	Text        string   `json:"text,omitempty"`
}

func entryOf(m *model.Model) modelEntry {
	return modelEntry{Name: m.Name(), Description: m.Description(), Parameters: m.Params(), States: m.States()}
}

func printModels(_ context.Context, c *console, args []string) error {
	if len(args) == 1 {
		m, err := loadModel(args[0])
		if err != nil {
			return err
		}
		entry := entryOf(m)
		entry.Text = m.Text()
		return c.result(entry, func(w io.Writer) { fmt.Fprint(w, m.Text()) })
	}
	var entries []modelEntry
	for _, name := range model.Builtins() {
		m, err := model.Builtin(name)
		if err != nil {
			return err
		}
		entries = append(entries, entryOf(m))
	}
	return c.result(object{{"models", entries}}, func(w io.Writer) {
		for _, entry := range entries {
			fmt.Fprintf(w, "%-16s %s\n", entry.Name, entry.Description)
		}
	})
}
