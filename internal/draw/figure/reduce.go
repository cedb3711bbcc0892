package figure

import "slices"

// reducer shrinks a raster of codes, row by row, to one that holds only codes
// that occur in the same place. A cell takes its commonest code, or the lowest
// of those that tie. The steps of a scale count as one, and give their
// median.
type reducer struct {
	Codes  []uint16 // of the cells finished so far, in the order of the rows
	Counts []int64  // of each code in the rows that were added

	ordered      bool
	rows, height int   // of the input and the output
	ends         []int // the column of the input at which each cell ends
	row          int

	tally []uint32   // for each cell of the current row, the pixels of each code
	seen  [][]uint16 // for each cell, the codes that are in the tally
}

// newReducer prepares to shrink columns × rows codes of l to width × height,
// which is no larger.
func newReducer(l *Layer, columns, rows, width, height int) *reducer {
	r := &reducer{
		Codes: make([]uint16, 0, width*height), Counts: make([]int64, len(l.Palette)),
		ordered: l.Scale != nil, rows: rows, height: height,
	}
	if width < columns || height < rows {
		r.tally, r.seen = make([]uint32, width*len(l.Palette)), make([][]uint16, width)
		for cell := range width {
			r.ends = append(r.ends, (cell+1)*columns/width)
		}
	}
	return r
}

// Add takes the next row.
func (r *reducer) Add(row []uint16) {
	if r.tally == nil {
		r.Codes = append(r.Codes, row...)
		for _, code := range row {
			r.Counts[code]++
		}
		return
	}
	start := 0
	for cell, end := range r.ends {
		tally := r.tally[cell*len(r.Counts):]
		for _, code := range row[start:end] {
			if tally[code] == 0 {
				r.seen[cell] = append(r.seen[cell], code)
			}
			tally[code]++
		}
		start = end
	}
	r.row++
	if finished := len(r.Codes) / len(r.ends); r.row < (finished+1)*r.rows/r.height {
		return
	}
	for cell, seen := range r.seen {
		tally := r.tally[cell*len(r.Counts):]
		r.Codes = append(r.Codes, r.choose(seen, tally))
		for _, code := range seen {
			r.Counts[code] += int64(tally[code])
			tally[code] = 0
		}
		r.seen[cell] = seen[:0]
	}
}

func (r *reducer) choose(seen []uint16, tally []uint32) uint16 {
	if len(seen) == 1 {
		return seen[0]
	}
	slices.Sort(seen)
	var best uint16
	var most, steps uint32
	for _, code := range seen {
		if r.ordered && code >= FirstValue {
			steps += tally[code]
		} else if tally[code] > most {
			best, most = code, tally[code]
		}
	}
	if steps < most {
		return best
	}
	for i, above := len(seen)-1, uint32(0); ; i-- {
		if above += tally[seen[i]]; 2*above > steps {
			return seen[i]
		}
	}
}
