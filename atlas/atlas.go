// Package atlas computes what an iterated map does over a plane of parameters or
// start values: the class, the period and the Lyapunov exponents of each pixel.
//
// Describe the plane in a [Job], with a model from package model, and [Run] it
// into a folder. The folder is the same as the dynatlas command makes, so either
// can resume, draw or check the other's work.
package atlas

import (
	"cmp"
	"context"
	"errors"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/run/runner"
	"github.com/dynatlas/dynatlas/model"
)

// Job describes an atlas. Only Model is needed: a field left at zero takes the
// default of the flag with that name in docs/commands.md.
type Job struct {
	Model         *model.Model
	X, Y          Axis
	Width, Height int // in pixels

	Set   map[string]float64 // values of parameters
	Start map[string]float64 // start values of states

	Transient, Steps, MaxPeriod *int    // as in new(5000)
	Escape                      float64 // the escape radius
	Precision                   int     // 64 or 32

	Observe []string // observables or states to summarise over each attractor
	Sweep   string   // "right", "left", "up" or "down", to follow the attractor
	Starts  int      // starts to try in each pixel
	Basins  bool     // find the attractors and their basins; the axes are states
}

// Axis is a parameter or a state, sampled at the centres of the pixels. If Lo
// and Hi are both 0, it has the range that the model declares.
type Axis struct {
	Name   string
	Lo, Hi float64
	Log    bool
}

// Run computes whatever is missing of j in the folder dir, and draws its figures.
//
// If ctx is cancelled it returns ctx's error, and another Run resumes the work.
// It refuses a folder that holds a different job, unless o.Force.
func Run(ctx context.Context, j Job, dir string, o Options) (*Result, error) {
	if dir == "" {
		return nil, errors.New("no folder is given for the result")
	}
	options := runner.Options{
		Dir:       dir,
		Engine:    o.request(),
		NoFigures: o.NoFigures,
		Force:     o.Force,
		Progress:  o.progress(),
		Note:      o.notef,
	}
	result, err := runner.Run(ctx, j.internal(), options)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return &Result{store: result.Atlases[0].Store}, nil
}

func (j Job) internal() job.Job {
	internal := job.Job{
		Command: job.Map,
		Setup: job.Setup{
			Model: j.Model, Set: j.Set, Start: j.Start,
			Transient: j.Transient, Steps: j.Steps, MaxPeriod: j.MaxPeriod,
			Precision: j.Precision, Observe: j.Observe,
		},
		X: j.X.internal(), Y: j.Y.internal(),
		Sweep: job.Sweep(j.Sweep), Starts: j.Starts,
	}
	if j.Width != 0 || j.Height != 0 {
		internal.Size = job.Size{Width: cmp.Or(j.Width, job.DefaultSide), Height: cmp.Or(j.Height, job.DefaultSide)}
	}
	if j.Escape != 0 {
		internal.Escape = &j.Escape
	}
	if j.Basins {
		internal.Command = job.Basins
	}
	return internal
}

func (a Axis) internal() job.Axis {
	return job.Axis{Name: a.Name, HasRange: a.Lo != 0 || a.Hi != 0, Lo: a.Lo, Hi: a.Hi, Log: a.Log}
}
