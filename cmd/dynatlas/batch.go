package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"sync/atomic"
	"time"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/internal/check/batch"
	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store/export"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

func init() {
	register(command{
		name:    "batch",
		args:    "MODEL FILE",
		summary: "compute one orbit for each row of a table, and check the results it brings",
		about: "Columns named after parameters and states give their values. Columns class, period,\n" +
			"lyapunov1, ... are checked. The output is the table with our results and a verdict.\n" +
			"The exit status is 3 if a row disagrees, and else 2 if a row cannot be read.",
		examples: []string{
			"dynatlas batch henon results.csv -o checked.csv",
			"dynatlas batch henon results.csv -o checked.csv --set b=0.3 --transient 1e4 --steps 1e5",
		},
		define: func(flags *pflag.FlagSet) action {
			var o batchOptions
			flags.StringVarP(&o.output, "output", "o", "", "the CSV `FILE` to write (default: standard output, or none with --json)")
			jobFlags(flags, job.Batch, &o.job)
			flags.Func("tolerance", "the error `E` allowed in an exponent (default: that of a mean over --steps steps)", func(text string) (err error) {
				if o.tolerance, err = job.ParseNumber(text); err == nil && o.tolerance <= 0 {
					err = usage.Errorf("it must be positive")
				}
				return err
			})
			requestFlags(flags, &o.engine)
			flags.BoolVar(&o.force, "force", false, "replace the output file if it exists")
			return func(ctx context.Context, c *console, args []string) error {
				return runBatch(ctx, c, args[0], args[1], o)
			}
		},
	})
}

type batchOptions struct {
	job       atlas.Job
	engine    engine.Request
	output    string
	tolerance float64
	force     bool
}

type batchResult struct {
	*batch.Summary
	Remarks  []string `json:"remarks"`
	Backend  string   `json:"backend"`
	Device   string   `json:"device"`
	Software bool     `json:"software"`
	Seconds  float64  `json:"seconds"`
}

func runBatch(ctx context.Context, c *console, modelName, path string, o batchOptions) error {
	if modelName == "-" && path == "-" {
		return usage.Errorf("the model and the table cannot both come from standard input")
	}
	family, err := loadFamily(modelName, o.job)
	if err != nil {
		return err
	}
	input, err := openTable(c, path, o.output)
	if err != nil {
		return err
	}
	defer input.close()

	write := func(write func(io.Writer) error) error { return write(io.Discard) }
	if o.output == "" && !c.json {
		o.output = "-"
	}
	var to io.Writer
	if o.output == "-" {
		if to, err = c.stream("csv"); err != nil {
			return err
		}
	}
	if o.output != "" {
		if write, err = export.Target(to, o.output, "csv", input.size, o.force); err != nil {
			return err
		}
	}
	b, err := batch.Open(family, input.name, input, o.tolerance)
	if err != nil {
		return err
	}
	for _, remark := range b.Remarks {
		c.notef("%s: %s", input.name, remark)
	}
	e, err := engine.Open(o.engine)
	if err != nil {
		return err
	}
	defer e.Close()

	device, start := e.Device(), time.Now()
	result := batchResult{Remarks: b.Remarks, Backend: device.Backend, Device: device.Name, Software: device.Software}
	meter := c.progress("checking")
	meter.update(0, input.size)
	err = write(func(w io.Writer) (err error) {
		result.Summary, err = b.Run(ctx, e, w, func() { meter.update(input.read.Load(), input.size) })
		return err
	})
	meter.close()
	if err != nil {
		return err
	}
	result.Seconds = time.Since(start).Seconds()
	return reportBatch(c, input.name, o.output, device, result)
}

// tableInput is a table's file, which counts what has been read of it.
type tableInput struct {
	name   string
	reader io.Reader
	size   int64 // 0 if unknown
	read   atomic.Int64
	close  func()
}

func (t *tableInput) Read(p []byte) (int, error) {
	n, err := t.reader.Read(p)
	t.read.Add(int64(n))
	return n, err
}

func openTable(c *console, path, output string) (*tableInput, error) {
	if path == "-" {
		return &tableInput{name: "stdin", reader: c.stdin, close: func() {}}, nil
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, usage.Errorf("cannot read the table: %w", err)
	}
	if info.IsDir() {
		return nil, usage.Errorf("%s is a folder, not a table; \"dynatlas verify\" checks an atlas", path)
	}
	if other, err := os.Stat(output); err == nil && os.SameFile(info, other) {
		return nil, usage.Errorf("the output would replace the table %s; choose another name", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, usage.Errorf("cannot read the table: %w", err)
	}
	return &tableInput{name: path, reader: file, size: info.Size(), close: func() { _ = file.Close() }}, nil
}

// reportBatch prints the summary, and returns the error that sets the exit status.
func reportBatch(c *console, name, output string, device orbit.Device, r batchResult) error {
	printRemarks(c.stderr, name, r.DefaultedRows, r.Defaulted)
	printRemarks(c.stderr, name, r.BadRows, r.Errors)

	summary := &console{stdout: c.stdout, json: c.json}
	if output == "-" {
		summary.stdout = c.stderr // the table has standard output
	}
	err := summary.result(r, func(w io.Writer) {
		fmt.Fprintf(w, "%s on %s in %.2f s\n", rowCount(r.Rows), engine.Describe(device), r.Seconds)
		if r.Checked > 0 {
			fmt.Fprintf(w, "%d checked: %d agree, %d disagree, %d inconclusive\n", r.Checked, r.Agree, r.Disagree, r.Inconclusive)
		} else {
			fmt.Fprintln(w, "none checked: no row brings a class, a period or an exponent (lyapunov1, ...)")
		}
		printRemarks(w, name, r.Disagreements, r.Disagree)
		for _, finding := range r.Findings {
			fmt.Fprintf(w, "systematic, in %s: %s\n", rowCount(finding.Rows), finding.Message)
		}
	})
	switch {
	case err != nil:
		return err
	case r.Disagree > 0:
		return errDisagreement
	case r.Errors > 0:
		return usage.Errorf("%s of %d could not be read; the others were computed", rowCount(r.Errors), r.Rows)
	}
	return nil
}

func printRemarks(w io.Writer, name string, first []batch.Remark, total int) {
	for _, remark := range first {
		fmt.Fprintf(w, "%s: line %d: %s\n", name, remark.Line, remark.Note)
	}
	if total > len(first) {
		fmt.Fprintf(w, "%s: %d more; see the column dynatlas_note\n", name, total-len(first))
	}
}

func rowCount(n int) string {
	if n == 1 {
		return "1 row"
	}
	return fmt.Sprintf("%d rows", n)
}
