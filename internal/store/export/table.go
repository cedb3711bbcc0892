package export

import (
	"encoding/csv"
	"io"
	"math"

	"github.com/dynatlas/dynatlas/internal/store"
)

// Table writes CSV cell by cell, in the conventions of an exported atlas.
type Table struct {
	writer *csv.Writer
	row    []string
}

// SaveTable writes a CSV file atomically. fill adds the rows beneath the header.
func SaveTable(path string, header []string, fill func(*Table) error) error {
	return store.WriteFile(path, func(w io.Writer) error {
		t := &Table{writer: csv.NewWriter(w)}
		t.Text(header...).EndRow()
		if err := fill(t); err != nil {
			return err
		}
		t.writer.Flush()
		return t.writer.Error()
	})
}

// Text adds cells that no spreadsheet takes for formulas.
func (t *Table) Text(texts ...string) *Table {
	for _, text := range texts {
		if text != "" {
			text = inertText(text)
		}
		t.row = append(t.row, text)
	}
	return t
}

// Numbers adds cells that read back exactly.
func (t *Table) Numbers(values ...float64) *Table {
	for _, value := range values {
		if value == 0 {
			value = math.Abs(value)
		}
		t.row = append(t.row, string(appendNumber(nil, value)))
	}
	return t
}

// EndRow writes the cells added since the last row.
func (t *Table) EndRow() {
	_ = t.writer.Write(t.row) // the writer keeps its first error, which SaveTable reports
	t.row = t.row[:0]
}
