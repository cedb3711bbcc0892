package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dynatlas/dynatlas/internal/text/shell"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// This file holds all that talks to Slurm.

// Job is one that Slurm has taken.
type Job struct {
	ID      string
	cluster string // empty for the local one
}

// CancelCommand returns the line that cancels jobs of one cluster.
func CancelCommand(jobs ...Job) string { return shell.Join(cancelWords(jobs...)...) }

func cancelWords(jobs ...Job) []string {
	words := []string{"scancel"}
	if jobs[0].cluster != "" {
		words = append(words, "--clusters="+jobs[0].cluster)
	}
	for _, j := range jobs {
		words = append(words, j.ID)
	}
	return words
}

// Negotiate returns the reason why Slurm would refuse the array, so that nothing
// need be written first. If the nodes lack the cores that we chose for a GPU, it
// settles for fewer.
func (s *Submission) Negotiate(ctx context.Context) error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch is not on the PATH; submit from a cluster's login node, or see the scripts with --dry-run")
	}
	if most, known := s.largestArray(ctx); known && most == 0 {
		return usage.Errorf("this cluster allows no job arrays (MaxArraySize is 0); submit each --shard as a job of its own")
	} else if known && s.Tasks > most {
		return usage.Errorf("%d shards are over this cluster's limit of %d tasks in an array (MaxArraySize); use --slurm %[2]d", s.Tasks, most)
	}
	wanted := s.cores
	_, doubt := s.array().sbatch(ctx, "--test-only")
	for errors.Is(doubt, errRefused) && s.cores > 1 && s.Run.Engine.Threads == 0 {
		s.cores /= 2
		_, doubt = s.array().sbatch(ctx, "--test-only")
	}
	if doubt != nil {
		if err := s.array().try(ctx); err != nil {
			return err
		}
		s.Run.Note("Slurm takes the job, but no node can run it at present; squeue will say why.")
	}
	if s.cores < wanted {
		s.Run.Note("Slurm finds no node for a task of %d cores, so each asks for %d. Choose another number with --cpus-per-task.", wanted, s.cores)
	}
	return nil
}

// arrayLimits matches the two settings of slurm.conf(5) that bound an array.
// MaxArraySize is one more than the largest index, and ours count from 0.
var arrayLimits = regexp.MustCompile(`(?m)(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)(\d+)`)

// largestArray is only for a clear message: where the limit cannot be read,
// sbatch itself still refuses in time.
func (s *Submission) largestArray(ctx context.Context) (tasks int, known bool) {
	if s.has("--clusters", "--cluster") {
		return 0, false // scontrol would answer for another one
	}
	config, _ := exec.CommandContext(ctx, "scontrol", "show", "config").Output()
	for _, match := range arrayLimits.FindAllSubmatch(config, -1) {
		if limit, err := strconv.Atoi(string(match[1])); err == nil && (!known || limit < tasks) {
			tasks, known = limit, true
		}
	}
	return tasks, known
}

// Submit submits both jobs. If only the second fails, the array comes with the error.
func (s *Submission) Submit(ctx context.Context) (array, finish Job, err error) {
	if array, err = s.array().submit(ctx); err == nil {
		finish, err = s.finish(array.ID).submit(ctx)
	}
	return array, finish, err
}

// try finds whether Slurm takes b, when sbatch --test-only has failed: that also
// fails for a job that would merely wait, as for drained nodes. The trial job is
// deferred and not held, since Slurm takes a held job without looking at its nodes.
func (b batch) try(ctx context.Context) error {
	trial, err := b.submit(ctx, "--begin=now+7days")
	if err != nil {
		return err
	}
	words := cancelWords(trial)
	if output, err := exec.CommandContext(context.WithoutCancel(ctx), words[0], words[1:]...).CombinedOutput(); err != nil {
		return fmt.Errorf("a trial job could not be cancelled (%w): %s\nTo remove it: %s", err, bytes.TrimSpace(output), CancelCommand(trial))
	}
	return nil
}

// parsableID matches the line of sbatch --parsable: the id, and perhaps a cluster.
var parsableID = regexp.MustCompile(`(?m)^(\d+)(?:;(.*))?$`)

func (b batch) submit(ctx context.Context, more ...string) (Job, error) {
	output, err := b.sbatch(ctx, more...)
	if err != nil {
		return Job{}, err
	}
	match := parsableID.FindStringSubmatch(output)
	if match == nil {
		return Job{}, fmt.Errorf("sbatch printed %q in place of a job id", output)
	}
	return Job{match[1], match[2]}, nil
}

var errRefused = errors.New("sbatch refused the job")

func (b batch) sbatch(ctx context.Context, more ...string) (string, error) {
	// The options are repeated here, where SBATCH_ variables cannot override them.
	sbatch := exec.CommandContext(ctx, "sbatch", slices.Concat([]string{"--parsable"}, b.options, more)...)
	var messages bytes.Buffer
	sbatch.Stdin, sbatch.Stderr = strings.NewReader(b.script()), &messages
	output, err := sbatch.Output()
	if ctx.Err() != nil && err != nil {
		return "", ctx.Err()
	} else if err != nil {
		return "", fmt.Errorf("%w (%w): %s", errRefused, err, bytes.TrimSpace(messages.Bytes()))
	}
	return string(output), nil
}
