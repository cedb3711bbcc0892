package table

import (
	"errors"
	"slices"
	"strings"
)

// separators are tried in this order, and the first wins a tie.
const separators = ",;\t| "

type header struct {
	line      int // from 0
	separator byte
	names     []string
	score     int
}

// findHeader tries each line of sample with each separator.
func findHeader(sample []string, known func(string) bool) (header, error) {
	first := slices.IndexFunc(sample, func(line string) bool { return trim(line) != "" })
	if first < 0 {
		return header{}, ErrEmpty
	}
	for _, magic := range []string{"PK\x03\x04", "ÐÏ\x11", "MATLAB 5.0", "MATLAB 7.3", "“NUMPY", "\x1f‹"} {
		if strings.HasPrefix(sample[0], magic) {
			return header{}, errors.New("this is a workbook or another binary file; save the table as CSV")
		}
	}
	var best header
	var widest []string
	for i, line := range sample {
		// NumPy and MATLAB write the header as a comment.
		if bare := strings.TrimLeft(line, "#%"); bare != line && !strings.ContainsAny(bare[:min(1, len(bare))], ",;\t") {
			line = bare
		}
		for _, separator := range []byte(separators) {
			h := header{line: i, separator: separator}
			h.names, _ = split(nil, line, separator)
			if i == first && len(h.names) > len(widest) {
				widest = h.names
			}
			if h.rate(sample[i+1:], known); h.score > best.score {
				best = h
			}
		}
	}
	if best.score == 0 {
		return best, &NoHeaderError{First: widest}
	}
	best.dropUnusedColumns(sample[best.line+1:])
	return best, nil
}

// rate scores h by its known names. Rows of numbers that fit below it count for
// more, since a title may mention any name.
func (h *header) rate(below []string, known func(string) bool) {
	const rowsTried, fitBonus = 5, 1 << 20
	for i, name := range h.names {
		if h.names[i] = trim(name); name != "" && known(h.names[i]) {
			h.score++
		}
	}
	if h.score == 0 {
		return
	}
	named := len(h.names)
	for h.names[named-1] == "" {
		named--
	}
	tried := 0
	for _, line := range below {
		cells, _ := split(nil, line, h.separator)
		if isEmpty(cells) || isRemark(line, true) {
			continue
		}
		if len(cells) >= named && isEmpty(cells[min(len(h.names), len(cells)):]) && h.holdsNumber(cells, known) {
			h.score += fitBonus
			return
		}
		if tried++; tried == rowsTried {
			return
		}
	}
}

// holdsNumber reports whether a known column has a number in cells.
func (h *header) holdsNumber(cells []string, known func(string) bool) bool {
	for i, name := range h.names[:min(len(cells), len(h.names))] {
		if _, err := (Numbers{commaIsDecimal: true}).Parse(cells[i]); err == nil && name != "" && known(name) {
			return true
		}
	}
	return false
}

// dropUnusedColumns removes the nameless, empty columns that closing separators make.
func (h *header) dropUnusedColumns(below []string) {
	width := len(h.names)
	for h.names[width-1] == "" {
		width--
	}
	for _, line := range below {
		cells, _ := split(nil, line, h.separator)
		for i := width; i < min(len(cells), len(h.names)); i++ {
			if cells[i] != "" {
				width = i + 1
			}
		}
	}
	h.names = h.names[:width]
}
