package atlas

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/report"
	"github.com/dynatlas/dynatlas/internal/run/runner"
	"github.com/dynatlas/dynatlas/internal/run/slurm"
)

// SubmitOptions say how to hand a job to Slurm.
type SubmitOptions struct {
	RunOptions
	Tasks   int      // the shards in the array
	AtOnce  int      // the most of them that run at a time; 0 for no limit
	Sbatch  []string // options for sbatch, each as --name or --name=value
	Program string   // the dynatlas command on the nodes; by default the one on their PATH

	// DryRun only returns the scripts. They read the job from JobFile, or else from Dir.
	DryRun  bool
	JobFile string
}

// Submission gives the ids of the two jobs, or in a dry run their scripts.
type Submission = report.Submission

// Submit makes the empty result of j, and asks Slurm to fill it by an array of
// shards and a job that finishes it. It does not wait for them. It writes nothing
// if Slurm will not take the array, and a dry run does not ask Slurm.
func Submit(ctx context.Context, j Job, o SubmitOptions) (*Submission, error) {
	s := slurm.Submission{Tasks: o.Tasks, AtOnce: o.AtOnce, Options: o.Sbatch, Program: cmp.Or(o.Program, "dynatlas"), Run: o.runner()}
	s.JobFile = filepath.Join(o.Dir, job.FileName) // later edits of the user's own file leave it alone
	if o.DryRun {
		s.JobFile = cmp.Or(o.JobFile, s.JobFile)
	}
	if err := s.Resolve(); err != nil {
		return nil, err
	}
	if err := runner.Check(ctx, job.Job(j), s.Run); err != nil {
		return nil, err
	}
	if o.DryRun {
		array, finish := s.Scripts()
		return &Submission{ArrayScript: array, FinishScript: finish}, nil
	}
	if err := s.Negotiate(ctx); err != nil {
		return nil, err
	}
	s.Run.Note = nil // Check has given the runner's notes
	folder, err := runner.Prepare(ctx, job.Job(j), s.Run)
	if err == nil {
		err = s.Redirect(folder)
	}
	if err != nil {
		return nil, err
	}
	array, finish, err := s.Submit(ctx)
	if err != nil && array.ID != "" {
		return nil, fmt.Errorf("the array %s was submitted, but not its finishing job: %w\nTo cancel the array: %s\nOr, when it has ended: %s",
			array.ID, err, slurm.CancelCommand(array), resumeCommand(folder))
	} else if err != nil {
		return nil, err
	}
	// The finishing job goes first, since the end of the array would start it.
	cancel := slurm.CancelCommand(finish, array)
	return &Submission{Dir: o.Dir, ArrayJob: array.ID, FinishJob: finish.ID, Tasks: o.Tasks, CancelCommand: cancel}, nil
}
