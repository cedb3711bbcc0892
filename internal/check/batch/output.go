package batch

import (
	"slices"
	"strings"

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
func (b *Batch) format(rows []row) []byte {
	results := len(b.resultNames())
	size := 0
	for i := range rows {
		size += 20*results + len(rows[i].note)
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
			formatOutcome(&out, r.ours)
		} else {
			for range results {
				out.Text("")
			}
		}
		out.Text(verdictWords[r.verdict], r.note).EndRow()
	}
	return out.Take()
}

func formatOutcome(out *table.Writer, o outcome) {
	out.Text(o.class().String())
	out.Int(o.period())
	for k := range o.results.Lyapunov {
		out.Float(o.exponent(k))
	}
	for _, s := range o.results.Observed {
		out.Float(s.Min[o.index], s.Mean[o.index], s.Max[o.index], s.Peaks[o.index])
	}
}
