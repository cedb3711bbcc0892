package main

import (
	"context"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/orbit"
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

type deviceEntry struct {
	Backend  string `json:"backend"`
	Index    *int   `json:"index,omitempty"`
	Name     string `json:"name"`
	Driver   string `json:"driver"`
	Software bool   `json:"software"`
	Exact    bool   `json:"exact"`
	UUID     string `json:"uuid,omitempty"`
	Fault    string `json:"fault,omitempty"`
}

func printDevices(_ context.Context, c *console, _ []string) error {
	devices, noOpenGL := engine.Devices()
	entries := make([]deviceEntry, len(devices))
	for i, d := range devices {
		entries[i] = deviceEntry{d.Backend, nil, d.Name, d.Driver, d.Software, d.Exact, d.UUID, d.Fault}
		if d.Backend == engine.GPU {
			entries[i].Index = &d.Index
		}
	}
	value := object{{"devices", entries}}
	if noOpenGL != nil {
		value = append(value, member{"no_gpu", noOpenGL.Error()})
	}
	return c.result(value, func(w io.Writer) {
		table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "backend\tdevice\tname\tdriver\tnotes")
		for i, d := range devices {
			index := "-"
			if entries[i].Index != nil {
				index = fmt.Sprint(d.Index)
			}
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", d.Backend, index, d.Name, d.Driver, deviceNotes(d))
		}
		_ = table.Flush() // w remembers a failure
		if noOpenGL != nil {
			fmt.Fprintln(w, "\nNo gpu:", noOpenGL)
		}
	})
}

func deviceNotes(d orbit.Device) string {
	if d.Fault != "" {
		return "unusable: " + d.Fault
	}
	notes := []string{"not bit-exact"}
	if d.Exact {
		notes[0] = "bit-exact"
	}
	if d.Software {
		notes = append(notes, "software renderer")
	}
	return strings.Join(notes, ", ")
}
