package atlas

import (
	"cmp"
	"context"
	"fmt"

	"github.com/dynatlas/dynatlas/internal/check/verify"
	"github.com/dynatlas/dynatlas/internal/engine"
)

// AllPixels is the VerifyOptions.Sample that checks every pixel.
const AllPixels = verify.All

// VerifyOptions say how to check a result. The zero value checks a sample of
// the default size against the reference.
type VerifyOptions struct {
	Against string // "reference", "cpu" or "gpu"
	Device  string // a GPU's number
	Threads int    // 0 for all cores
	Sample  int64  // pixels

	// Progress, if not nil, is told how many of the pixels to check are done.
	// It is never called concurrently.
	Progress func(done, total int64)
}

// Verification counts the checked pixels by verdict. docs/verify.md gives the rules.
type Verification struct {
	Checked, Agree, Inconclusive, Disagree int64

	// Worst lists a few of the pixels that disagree, the worst first.
	Worst []Disagreement
}

// Disagreement is a pixel that the check contradicts.
type Disagreement struct {
	Column, Row int
	Difference  string // the stored value first, as in "period 4 against 2"
}

// Verify computes a sample of the finished pixels again on another engine, and
// compares them. Disagreement is no error. It writes nothing.
func (r *Result) Verify(ctx context.Context, o VerifyOptions) (*Verification, error) {
	if o.Sample < 0 {
		return nil, fmt.Errorf("a sample cannot have %d pixels", o.Sample)
	}
	against, err := engine.Open(engine.Request{Backend: cmp.Or(o.Against, engine.Reference), Device: o.Device, Threads: o.Threads})
	if err != nil {
		return nil, err
	}
	defer against.Close()
	report, err := verify.Atlas(ctx, r.store, against, verify.Options{Sample: o.Sample, Threads: o.Threads, Progress: o.Progress})
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	v := &Verification{Checked: report.Checked, Agree: report.Agree, Inconclusive: report.Inconclusive, Disagree: report.Disagree}
	for _, p := range report.Worst {
		if p.Verdict == verify.Disagree {
			v.Worst = append(v.Worst, Disagreement{p.Column, p.Row, p.Difference})
		}
	}
	return v, nil
}
