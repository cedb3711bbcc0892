package batch

import (
	"slices"
	"strings"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/text/table"
)

const prefix = "dynatlas_"

// resultNames returns the names of the columns that hold an orbit's results.
func (b *Batch) resultNames() []string {
	names := []string{prefix + "class", prefix + "period"}
	for k := range b.family.System.States {
		names = append(names, prefix+exponentLabel(k))
	}
	for _, observable := range b.family.Job.Observe {
		for _, suffix := range []string{"_min", "_mean", "_max", "_peaks"} {
			names = append(names, prefix+observable+suffix)
		}
	}
	return names
}

// header returns the first line of the output. An input column with the name of
// one of ours, as from an earlier run, is kept under a longer name.
func (b *Batch) header() []byte {
	ours := append(b.resultNames(), "verdict", prefix+"note")
	var out table.Writer
	for _, name := range b.reader.Header {
		for taken := ours; slices.ContainsFunc(taken, func(other string) bool { return strings.EqualFold(name, other) }); {
			name, taken = "input_"+name, b.reader.Header
		}
		out.Text(name)
	}
	out.Text(ours...).EndRow()
	return out.Take()
}

// format returns rows as CSV.
func (b *Batch) format(rows []Row) []byte {
	results := len(b.resultNames())
	size := 0
	for i := range rows {
		size += 20*results + len(rows[i].Note)
		for _, cell := range rows[i].Cells {
			size += len(cell) + 1
		}
	}
	var out table.Writer
	out.Grow(size)
	for i := range rows {
		r := &rows[i]
		for j := range b.columns {
			if j < len(r.Cells) {
				out.Text(r.Cells[j])
			} else {
				out.Text("")
			}
		}
		if r.computable {
			formatOutcome(&out, r.Ours)
		} else {
			for range results {
				out.Text("")
			}
		}
		out.Text(verdictWords[r.Verdict], r.Note).EndRow()
	}
	return out.Take()
}

func formatOutcome(out *table.Writer, o orbit.Outcome) {
	out.Text(o.Class().String())
	out.Int(o.Period())
	for k := range o.Of.Lyapunov {
		out.Float(o.Exponent(k))
	}
	for _, s := range o.Of.Observed {
		out.Float(s.Min[o.Index], s.Mean[o.Index], s.Max[o.Index], s.Peaks[o.Index])
	}
}
