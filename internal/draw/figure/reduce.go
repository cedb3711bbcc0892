package figure

import (
	"encoding/binary"
	"slices"
)

// reducer shrinks some columns of a raster of codes, strip by strip, to cells that hold
// only codes that occur in the same place. A cell takes its commonest code, or the
// lowest of those that tie. The steps of a scale count as one, and give their median.
type reducer struct {
	Counts []int64 // of each code in the cells that are finished

	ordered      bool
	rows, height int   // of the input and the output
	edges        []int // the columns of the input between which the cells lie
	row, done    int   // the rows of the input that were added, and of the output that are finished

	differences []uint16 // for each column, 0 if the current rows agree in it

	tally   []uint32    // the pixels of each code in the current cell
	seen    []uint16    // the codes that are in the tally
	carried [][]tallied // for each cell, the part of it that lay in earlier strips
}

type tallied struct {
	code   uint16
	pixels uint32
}

// newReducer prepares to shrink columns × rows codes of l to width × height, which
// is no larger, for the cells from first to before end in each row.
func newReducer(l *Layer, columns, rows, width, height, first, end int) *reducer {
	r := &reducer{
		Counts: make([]int64, len(l.Palette)), ordered: l.Scale != nil, rows: rows, height: height,
		tally: make([]uint32, len(l.Palette)), carried: make([][]tallied, end-first),
	}
	for cell := first; cell <= end; cell++ {
		r.edges = append(r.edges, cell*columns/width)
	}
	return r
}

// Add takes the next whole rows, and gives finish each row of cells that they complete.
func (r *reducer) Add(rows [][]uint16, finish func(y int, codes []uint16)) {
	codes := make([]uint16, len(r.carried))
	for len(rows) > 0 {
		lacking := (r.done+1)*r.rows/r.height - r.row
		part := rows[:min(lacking, len(rows))]
		rows, r.row = rows[len(part):], r.row+len(part)
		last := len(part) == lacking
		r.compare(part)
		for cell := range codes {
			// Most cells hold a single code, and need no tally.
			left, right := r.edges[cell], r.edges[cell+1]
			top, differences := part[0][left:right], r.differences[left-r.edges[0]:]
			var mixed uint16
			for x, code := range top {
				mixed |= differences[x] | (code ^ top[0])
			}
			if mixed == 0 && last && len(r.carried[cell]) == 0 {
				codes[cell] = top[0]
				r.Counts[top[0]] += int64(len(part) * len(top))
			} else {
				codes[cell] = r.addCell(cell, part, last)
			}
		}
		if last {
			finish(r.done, codes)
			r.done++
		}
	}
}

// addCell returns the cell's code if these are its last rows.
func (r *reducer) addCell(cell int, rows [][]uint16, last bool) (code uint16) {
	left, right, carried := r.edges[cell], r.edges[cell+1], r.carried[cell]
	tally, seen := r.tally, r.seen[:0]
	for _, t := range carried {
		tally[t.code], seen = t.pixels, append(seen, t.code)
	}
	for _, row := range rows {
		// Without a branch, which noise would defeat: a code is listed, and stays if it is new.
		n := len(seen)
		seen = slices.Grow(seen, right-left)[:n+right-left]
		for _, code := range row[left:right] {
			before := tally[code]
			seen[n], tally[code] = code, before+1
			n += int((uint64(before) - 1) >> 63)
		}
		seen = seen[:n]
	}
	if carried = carried[:0]; last {
		code = r.choose(seen, tally)
	}
	for _, code := range seen {
		if last {
			r.Counts[code] += int64(tally[code])
		} else {
			carried = append(carried, tallied{code, tally[code]})
		}
		tally[code] = 0
	}
	r.seen, r.carried[cell] = seen, carried
	return code
}

// compare sets r.differences, four columns at a time.
func (r *reducer) compare(rows [][]uint16) {
	left, right := r.edges[0], r.edges[len(r.edges)-1]
	r.differences = resized(r.differences, right-left)
	clear(r.differences)
	for _, row := range rows[1:] {
		all, top, own := bytesOf(r.differences), bytesOf(rows[0][left:right]), bytesOf(row[left:right])
		order, i := binary.LittleEndian, 0
		for ; i+8 <= len(all); i += 8 {
			order.PutUint64(all[i:i+8], order.Uint64(all[i:i+8])|(order.Uint64(top[i:i+8])^order.Uint64(own[i:i+8])))
		}
		for ; i < len(all); i++ {
			all[i] |= top[i] ^ own[i]
		}
	}
}

func (r *reducer) choose(seen []uint16, tally []uint32) uint16 {
	if len(seen) == 1 {
		return seen[0]
	}
	if len(seen) == 2 { // the usual case, along a border
		seen[0], seen[1] = min(seen[0], seen[1]), max(seen[0], seen[1])
	} else {
		slices.Sort(seen)
	}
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
