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
)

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
	result, err := runner.Run(ctx, job.Job(j), options)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return &Result{store: result.Atlases[0].Store}, nil
}
