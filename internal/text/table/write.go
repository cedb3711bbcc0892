package table

import (
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Writer makes standard CSV, cell by cell. The zero Writer keeps its rows in
// memory, and writes each number in the shortest form that reads back exactly.
type Writer struct {
	Out io.Writer // if set, it gets each row as that ends

	InFull       bool // write 2500000, as suits a head count, and not 2.5e+06
	UnsignedZero bool // write -0 as 0

	data  []byte
	inRow bool
	err   error
}

// Cells is CSV that a Writer has made.
type Cells []byte

// Take returns what has been added, and starts afresh.
func (w *Writer) Take() Cells {
	cells := w.data
	w.data, w.inRow = nil, false
	return cells
}

// Flush writes the rows so far to out, and keeps their memory for the next.
// It returns the first error of any write.
func (w *Writer) Flush(out io.Writer) error {
	if w.err == nil && len(w.data) > 0 {
		_, w.err = out.Write(w.data)
	}
	w.data = w.data[:0]
	return w.err
}

func (w *Writer) separate() {
	if w.inRow {
		w.data = append(w.data, ',')
	}
	w.inRow = true
}

// EndRow ends the row.
func (w *Writer) EndRow() {
	if w.data, w.inRow = append(w.data, '\n'), false; w.Out != nil {
		_ = w.Flush(w.Out) // the last Flush reports it
	}
}

// Repeat adds cells that were taken earlier, which saves formatting them again.
func (w *Writer) Repeat(cells Cells) *Writer {
	w.separate()
	w.data = append(w.data, cells...)
	return w
}

// Text adds cells. Text that a spreadsheet would run as a formula gets an
// apostrophe before it; signed numbers stay as they are.
func (w *Writer) Text(cells ...string) *Writer {
	for _, cell := range cells {
		if isFormula(cell) {
			cell = "'" + cell
		}
		if needsQuotes(cell) {
			cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
		w.separate()
		w.data = append(w.data, cell...)
	}
	return w
}

// Int adds a whole number.
func (w *Writer) Int(n int) *Writer {
	w.separate()
	w.data = strconv.AppendInt(w.data, int64(n), 10)
	return w
}

// Float adds numbers that read back exactly, or nan, inf or -inf.
func (w *Writer) Float(values ...float64) *Writer {
	for _, x := range values {
		switch w.separate(); {
		case math.IsNaN(x):
			w.data = append(w.data, "nan"...)
		case math.IsInf(x, 1):
			w.data = append(w.data, "inf"...)
		case math.IsInf(x, -1):
			w.data = append(w.data, "-inf"...)
		case w.UnsignedZero && x == 0:
			w.data = append(w.data, '0')
		case w.InFull && math.Abs(x) >= 1e6 && math.Abs(x) < 1e16: // beyond that, whole numbers are no longer exact
			w.data = strconv.AppendFloat(w.data, x, 'f', -1, 64)
		default:
			w.data = strconv.AppendFloat(w.data, x, 'g', -1, 64)
		}
	}
	return w
}

var signedNumber = regexp.MustCompile(`(?i)^[-+]([\d.,]+([ed][-+]?\d+)?|nan)?$`)

func isFormula(cell string) bool {
	switch first, _ := utf8.DecodeRuneInString(trim(cell)); first {
	case '=', '@', '＝', '＠', '＋', '－':
		return true
	case '+', '-':
		if !strings.ContainsFunc(cell[1:], func(r rune) bool { return (r < '0' || r > '9') && r != '.' }) {
			return false // the commonest case needs no parsing
		}
		if _, err := strconv.ParseFloat(cell, 64); err == nil && !strings.ContainsAny(cell, "xX") {
			return false
		}
		return !signedNumber.MatchString(cell)
	}
	return false
}

// needsQuotes counts semicolons and tabs too, at which spreadsheets in other locales split.
func needsQuotes(cell string) bool {
	for i := range len(cell) {
		switch cell[i] {
		case ',', '"', ';', '\t', '\r', '\n':
			return true
		}
	}
	return false
}
