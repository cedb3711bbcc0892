package atlas

import (
	"cmp"
	"context"
	"io"
	"os"
	"sync/atomic"
	"time"

	"github.com/dynatlas/dynatlas/internal/check/batch"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/report"
	"github.com/dynatlas/dynatlas/internal/store/export"
	"github.com/dynatlas/dynatlas/internal/text/shell"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// BatchOptions say which table to check, and where to write it with the results.
// Progress counts the bytes of Table.
type BatchOptions struct {
	Options
	Table string    // the path of the table, or else its name in messages
	From  io.Reader // if not nil, the table is read from here

	File string    // the CSV file to write, or "" for none
	To   io.Writer // if not nil, it gets the CSV in place of File

	Tolerance float64 // the error allowed in an exponent; 0 for that of a mean over the job's steps
}

type (
	// BatchReport describes the rows of a table that has been checked.
	BatchReport = report.Batch
	// BatchFinding is a systematic difference between a table and dynatlas.
	BatchFinding = report.BatchFinding
	// RowNote is the note on one row of a table.
	RowNote = report.RowNote
)

// Batch computes one orbit for each row of a table, and checks the results that
// the table brings. j gives the model, the budget and what the table leaves out.
// A row that disagrees or cannot be read is no error. docs/batch.md gives the rules.
func Batch(ctx context.Context, j Job, o BatchOptions) (*BatchReport, error) {
	family, err := job.Job(j).Family()
	if err != nil {
		return nil, err
	}
	if !(o.Tolerance >= 0) {
		return nil, usage.Errorf("the tolerance must be positive, not %v", o.Tolerance)
	}
	var size int64
	if o.From == nil {
		file, info, err := openTable(o.Table, o.File)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		o.From, size = file, info.Size()
	}
	if o.To == nil && o.File == "" {
		o.To = io.Discard
	}
	write, err := export.Target(o.To, o.File, "csv", size, o.Force)
	if err != nil {
		return nil, err
	}
	input, r := &countingReader{Reader: o.From}, &BatchReport{Table: cmp.Or(o.Table, "table"), Classes: map[string]int{}}
	b, err := batch.Open(family, r.Table, input, o.Tolerance)
	if err != nil {
		return nil, err
	}
	for _, remark := range b.Remarks {
		o.notef("%s: %s", r.Table, remark)
	}
	const bytesInARow = 32 // a guess, which gives no count for a stream
	e, err := o.open(family, int((size+bytesInARow-1)/bytesInARow), 1)
	if err != nil {
		return nil, err
	}
	defer e.Close()

	start, progress := time.Now(), o.progress()
	progress(0, size)
	err = write(func(w io.Writer) error {
		return b.Run(ctx, e, w, func(rows []batch.Row) {
			for i := range rows {
				tally(r, &rows[i])
			}
			progress(input.bytes.Load(), size)
		})
	})
	if err != nil {
		return nil, err
	}
	for _, finding := range b.Findings() {
		r.Findings = append(r.Findings, BatchFinding(finding))
	}
	r.Checked, r.Remarks, r.Device, r.Seconds = r.Agree+r.Disagree+r.Inconclusive, b.Remarks, report.DeviceOf(e.Device()), time.Since(start).Seconds()
	return r, nil
}

func tally(r *BatchReport, row *batch.Row) {
	const listedErrors, listedOthers = 100, 5
	list := func(count *int, notes *[]RowNote, most int) {
		if *count++; *count <= most {
			*notes = append(*notes, RowNote{Line: row.Line, Note: row.Note})
		}
	}
	if r.Rows++; row.Ours.Of != nil {
		r.Classes[row.Ours.Class().String()]++
	}
	if row.Defaulted && row.Verdict != batch.Bad {
		list(&r.Defaulted, &r.DefaultedRows, listedOthers)
	}
	switch row.Verdict {
	case batch.Agree:
		r.Agree++
	case batch.Inconclusive:
		r.Inconclusive++
	case batch.Disagree:
		list(&r.Disagree, &r.Disagreements, listedOthers)
	case batch.Bad:
		list(&r.Errors, &r.BadRows, listedErrors)
	}
}

func openTable(path, output string) (*os.File, os.FileInfo, error) {
	info, err := os.Stat(path)
	var file *os.File
	switch other, _ := os.Stat(output); {
	case err != nil:
	case info.IsDir():
		return nil, nil, usage.Errorf("%s is a folder, not a table; to check an atlas: %s", path, shell.Command("verify", path))
	case os.SameFile(info, other):
		return nil, nil, usage.Errorf("the output would replace the table %s; choose another name", path)
	default:
		file, err = os.Open(path)
	}
	if err != nil {
		return nil, nil, usage.Errorf("cannot read the table: %w", err)
	}
	return file, info, nil
}

type countingReader struct {
	io.Reader
	bytes atomic.Int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.bytes.Add(int64(n))
	return n, err
}
