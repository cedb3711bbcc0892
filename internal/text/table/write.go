package table

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Builder collects rows of standard CSV in memory. The zero Builder is ready.
type Builder struct {
	data  []byte
	inRow bool
}

// Bytes returns what has been added.
func (b *Builder) Bytes() []byte { return b.data }

// Grow makes room for n more bytes.
func (b *Builder) Grow(n int) { b.data = slices.Grow(b.data, n) }

func (b *Builder) separate() {
	if b.inRow {
		b.data = append(b.data, ',')
	}
	b.inRow = true
}

// EndRow ends the row.
func (b *Builder) EndRow() { b.data, b.inRow = append(b.data, '\n'), false }

// Text adds a cell. Text that a spreadsheet would run as a formula gets an
// apostrophe before it; signed numbers stay as they are.
func (b *Builder) Text(cell string) {
	b.separate()
	if isFormula(cell) {
		cell = "'" + cell
	}
	if !needsQuotes(cell) {
		b.data = append(b.data, cell...)
		return
	}
	b.data = append(b.data, '"')
	b.data = append(b.data, strings.ReplaceAll(cell, `"`, `""`)...)
	b.data = append(b.data, '"')
}

// Int adds a whole number.
func (b *Builder) Int(n int) {
	b.separate()
	b.data = strconv.AppendInt(b.data, int64(n), 10)
}

// Float adds x in the shortest form that reads back exactly, or nan, inf or -inf.
func (b *Builder) Float(x float64) {
	b.separate()
	switch {
	case math.IsNaN(x):
		b.data = append(b.data, "nan"...)
	case math.IsInf(x, 1):
		b.data = append(b.data, "inf"...)
	case math.IsInf(x, -1):
		b.data = append(b.data, "-inf"...)
	default:
		b.data = strconv.AppendFloat(b.data, x, 'g', -1, 64)
	}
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
