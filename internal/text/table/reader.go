// Package table streams tables as people and programs save them, and writes
// CSV that a spreadsheet cannot take for formulae.
package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Row is a row below the header.
type Row struct {
	Line  int      // where it begins in the file, from 1
	Cells []string // without quotes and padding; any number of them
}

// Reader reads a table row by row, in memory that does not grow with its length.
type Reader struct {
	Header     []string
	HeaderLine int
	Numbers    Numbers

	separator byte
	lines     *lines
	cells     []string // the block from which rows take their cells
}

// ErrEmpty means that a file holds no text.
var ErrEmpty = errors.New("the file is empty")

// NoHeaderError means that no line near the top has a known name.
type NoHeaderError struct {
	First []string // the cells of the first line with text
}

func (e *NoHeaderError) Error() string {
	return fmt.Sprintf("no header in the first %d lines", sampleLines)
}

// NewReader finds the header, the separator and the decimal mark. The header is
// the line near the top with the most cells for which known is true. Whatever
// stands above it is a title.
func NewReader(r io.Reader, known func(name string) bool) (*Reader, error) {
	source := newLines(r)
	sample := source.sample()
	if source.err != nil && !errors.Is(source.err, io.EOF) {
		return nil, source.err
	}
	header, err := findHeader(sample, known)
	if err != nil {
		return nil, err
	}
	source.drop(header.line + 1)
	return &Reader{
		Header:     header.names,
		HeaderLine: header.line + 1,
		Numbers:    guessNumbers(sample[header.line+1:], header.separator),
		separator:  header.separator,
		lines:      source,
	}, nil
}

// Aligned reports whether runs of spaces separate the cells. An empty cell
// leaves no trace then, so a short row cannot be matched to the columns.
func (r *Reader) Aligned() bool { return r.separator == ' ' }

// Read returns the next row, or io.EOF. It passes over empty rows and comments,
// and leaves out empty cells beyond the header's. Rows stay valid.
func (r *Reader) Read() (Row, error) {
	for {
		line, ok := r.lines.peek(0)
		if !ok {
			return Row{}, r.lines.err
		}
		row := Row{Line: r.lines.number + 1}
		row.Cells = r.record(line)
		for n := len(row.Cells); n > len(r.Header) && row.Cells[n-1] == ""; n-- {
			row.Cells = row.Cells[:n-1]
		}
		if !isEmpty(row.Cells) && !isRemark(line, len(row.Cells) == len(r.Header)) {
			return row, nil
		}
	}
}

// maxCellLines bounds a quoted cell, so that a stray quote cannot swallow the table.
const maxCellLines = 100

// record takes the next line, and those that a quoted cell in it runs on to.
func (r *Reader) record(line string) []string {
	if cap(r.cells) < len(r.Header)+1 {
		r.cells = make([]string, 0, max(1024, 2*len(r.Header)))
	}
	cells, open := split(r.cells, line, r.separator)
	taken := 1
	for n, text := 1, line; open && n < maxCellLines && len(text) < maxLineBytes; n++ {
		next, ok := r.lines.peek(n)
		if !ok {
			break
		}
		if text += "\n" + next; !strings.Contains(next, `"`) {
			continue
		}
		var joined []string
		if joined, open = split(nil, text, r.separator); !open && r.isOneRow(joined) {
			cells, taken = joined, n+1
		}
	}
	r.lines.drop(taken)
	used := min(len(cells), cap(r.cells))
	r.cells = r.cells[used:used]
	return slices.Clip(cells)
}

// isOneRow reports whether the cells of several lines make one row, with each
// line break inside a quoted cell.
func (r *Reader) isOneRow(cells []string) bool {
	strayQuote := func(cell string) bool { return strings.HasPrefix(cell, `"`) && !strings.Contains(cell[1:], `"`) }
	return len(cells) >= len(r.Header) && isEmpty(cells[len(r.Header):]) && !slices.ContainsFunc(cells, strayQuote)
}

func isEmpty(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" })
}

// isRemark recognises comments, code fences and the rules of a printed table.
// A line such as "#12,…" that fits the header is data.
func isRemark(line string, fits bool) bool {
	switch line = strings.TrimLeft(line, " \t"); line[0] {
	case '#', '%':
		return !fits || strings.HasPrefix(line[1:], " ")
	case '`':
		return strings.HasPrefix(line, "```")
	case '-', '=', '|', '+', ':':
		return len(line) > 2 && strings.Trim(line, "-=|+: \t") == ""
	}
	return false
}
