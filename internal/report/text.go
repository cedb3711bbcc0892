// Package report is the layer of typed results. Each report is a plain struct: its
// tags give the JSON of a command, its String method gives the text, and a field
// Advice holds what is said beside either. Package atlas fills them. Reports hold
// only data, so that drawing can read them without an engine.
package report

import (
	"fmt"
	"strings"
	"text/tabwriter"
)

// Lines builds a text of two columns: headings, and what is said under each.
type Lines struct{ strings.Builder }

// Add adds lines of text under a heading, and leaves out the empty ones.
func (l *Lines) Add(heading string, texts ...string) {
	for _, text := range texts {
		if text != "" {
			fmt.Fprintf(l, "%-12s %s\n", heading, text)
			heading = ""
		}
	}
}

// Addf adds one line under a heading.
func (l *Lines) Addf(heading, format string, args ...any) {
	l.Add(heading, fmt.Sprintf(format, args...))
}

// Align returns a line for each row, with its cells in columns.
func Align(rows [][]string) (lines []string) {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	_ = table.Flush() // a Builder cannot fail
	for line := range strings.Lines(text.String()) {
		lines = append(lines, strings.TrimRight(line, " \n"))
	}
	return lines
}

// Table returns a title and under it the rows, of which the first is the header.
func Table(title string, rows [][]string) string {
	if len(rows) == 1 {
		return title + ": none found.\n"
	}
	return title + ":\n  " + strings.Join(Align(rows), "\n  ") + "\n"
}

// Join writes each value as text does, with commas between.
func Join[T any](values []T, text func(i int, value T) string) string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = text(i, value)
	}
	return strings.Join(texts, ", ")
}

// Percent writes a share, and never rounds it to none or to all.
func Percent(share float64) string {
	switch {
	case share > 0 && share < 0.0005:
		return "<0.1%"
	case share < 1 && share >= 0.9995:
		return ">99.9%"
	}
	return fmt.Sprintf("%.1f%%", 100*share)
}

// Amount writes a number that may be large to about three digits.
func Amount(value float64) string {
	switch {
	case value >= 999.5e6:
		return fmt.Sprintf("%.3g billion", value/1e9)
	case value >= 1e6:
		return fmt.Sprintf("%.3g million", value/1e6)
	case value >= 100:
		return fmt.Sprintf("%.0f", value)
	}
	return fmt.Sprintf("%.2g", value)
}

// Duration writes a time to the precision that an estimate deserves.
func Duration(seconds float64) string {
	const minute, hour, day = 60, 3600, 86400
	switch {
	case seconds < 90:
		return fmt.Sprintf("%.0f s", seconds)
	case seconds < 90*minute:
		return fmt.Sprintf("%.0f min", seconds/minute)
	case seconds < 2*day:
		return fmt.Sprintf("%.1f h", seconds/hour)
	}
	return fmt.Sprintf("%.0f days", seconds/day)
}
