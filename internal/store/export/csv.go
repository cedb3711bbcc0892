package export

import (
	"context"
	"encoding/csv"
	"io"
	"math"
	"runtime"
	"strconv"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

func (e *Exporter) writeCSV(ctx context.Context, w io.Writer) error {
	s, arrays := e.Store, e.Store.Results()
	x, y := s.Coordinates()
	header := []string{inertText(x), inertText(y)}
	for _, a := range arrays {
		header = append(header, inertText(a.Name))
	}
	if err := csv.NewWriter(w).WriteAll([][]string{header}); err != nil {
		return err
	}
	piece := csvPiece{arrays: arrays, values: make([][]float64, len(arrays))}
	xs := formatAll(s.X.Values(0, s.X.Size))
	// Formatting numbers is most of the work, so each core takes a batch of rows.
	const batch, mostCores = 1 << 12, 16
	texts := make([][]byte, min(runtime.GOMAXPROCS(0), mostCores))
	for r := range rowPieces(s.Tiles, max(1, e.memory/8/len(arrays))) {
		pixels := r.Dx() * r.Dy()
		piece.xs, piece.ys = xs[r.Min.X:r.Max.X], formatAll(s.Y.Values(r.Min.Y, r.Max.Y))
		for i, a := range arrays {
			piece.values[i] = resized(piece.values[i], pixels)
			if err := store.ReadInto(s, a.Name, r, piece.values[i]); err != nil {
				return err
			}
		}
		for first := 0; first < pixels; first += batch * len(texts) {
			if err := ctx.Err(); err != nil {
				return err
			}
			var group sync.WaitGroup
			for i := range texts {
				group.Go(func() { texts[i] = piece.appendRows(texts[i][:0], first+i*batch, min(first+(i+1)*batch, pixels)) })
			}
			group.Wait()
			for _, text := range texts {
				if _, err := w.Write(text); err != nil {
					return err
				}
			}
			e.advance(min(batch*len(texts), pixels-first) * len(arrays))
		}
	}
	return nil
}

// csvPiece is a rectangle of the atlas.
type csvPiece struct {
	arrays []store.Array
	xs, ys []string
	values [][]float64
}

func (p *csvPiece) appendRows(text []byte, first, end int) []byte {
	for pixel := first; pixel < end; pixel++ {
		text = append(append(append(text, p.xs[pixel%len(p.xs)]...), ','), p.ys[pixel/len(p.xs)]...)
		for i, a := range p.arrays {
			text = append(text, ',')
			switch value := p.values[i][pixel]; {
			case a.Name == store.Class:
				text = append(text, orbit.Class(value).String()...)
			case a.Type != store.Float64:
				text = strconv.AppendInt(text, int64(value), 10)
			default:
				text = appendNumber(text, value)
			}
		}
		text = append(text, '\n')
	}
	return text
}

// appendNumber writes the fewest digits that read back as value.
func appendNumber(text []byte, value float64) []byte {
	switch {
	case math.IsNaN(value):
		return append(text, "nan"...)
	case math.IsInf(value, 1):
		return append(text, "inf"...)
	case math.IsInf(value, -1):
		return append(text, "-inf"...)
	case math.Abs(value) >= 1e6 && math.Abs(value) < 1e16: // head counts
		return strconv.AppendFloat(text, value, 'f', -1, 64)
	}
	return strconv.AppendFloat(text, value, 'g', -1, 64)
}

func formatAll(values []float64) []string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = string(appendNumber(nil, value))
	}
	return texts
}

// inertText keeps a spreadsheet from taking text for a formula.
func inertText(text string) string {
	if first, _ := utf8.DecodeRuneInString(text); !unicode.IsLetter(first) && first != '_' {
		return "'" + text
	}
	return text
}
