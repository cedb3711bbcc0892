// Package slurm runs a job as a Slurm array of shards, followed by a job that
// fills any gaps and finishes the result. It follows sbatch(1) of Slurm 22.05.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/dynatlas/dynatlas/internal/text/shell"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// Submission is what to hand to sbatch.
type Submission struct {
	Tasks   int
	Options []string // for sbatch, each as --name or --name=value
	Command []string // runs the whole job, and one shard of it if --shard is added
}

var (
	longOption = regexp.MustCompile(`^--[a-z][a-z-]*(=.*)?$`)
	gpuOption  = regexp.MustCompile(`^--gpus[a-z-]*=|^--(gres|tres-per-task)=(.*,)?(gres[:/])?gpu\b`)

	// reserved are the options that would break the array or its last job.
	reserved = []string{"--array", "--wrap", "--wait", "--test-only"}
)

// Check refuses options that cannot be passed on.
func (s Submission) Check() error {
	for _, option := range s.Options {
		name, _, _ := strings.Cut(option, "=")
		switch {
		case !longOption.MatchString(option) || strings.ContainsFunc(option, unicode.IsControl):
			return usage.Errorf("write the sbatch option %q in its long form, as --NAME=VALUE, on one line", option)
		case slices.Contains(reserved, name):
			return usage.Errorf("the sbatch option %s cannot go with --slurm; --dry-run prints scripts that you can adapt", name)
		}
	}
	return nil
}

// WantsGPU reports whether the options, or sbatch's own environment variables, ask for a GPU.
func (s Submission) WantsGPU() bool {
	options := slices.Clone(s.Options)
	for variable, name := range map[string]string{
		"SBATCH_GRES": "--gres", "SBATCH_GPUS": "--gpus", "SBATCH_GPUS_PER_NODE": "--gpus", "SBATCH_GPUS_PER_TASK": "--gpus",
	} {
		if value := os.Getenv(variable); value != "" {
			options = append(options, name+"="+value)
		}
	}
	return slices.ContainsFunc(options, func(option string) bool {
		return gpuOption.MatchString(option) && !strings.HasSuffix(option, ":0") && !strings.HasSuffix(option, "=0")
	})
}

// A batch is one call of sbatch.
type batch struct {
	comment string
	options []string
	line    string
}

// grantedCores leaves the count to the script, since only the node knows it.
const grantedCores = ` --threads "${SLURM_CPUS_PER_TASK:-$SLURM_CPUS_ON_NODE}"`

func (s Submission) line() string {
	if slices.Contains(s.Command, "--threads") {
		return shell.Join(s.Command...)
	}
	return shell.Join(s.Command...) + grantedCores
}

func (s Submission) array() batch {
	return batch{
		"The shards.",
		slices.Concat([]string{"--job-name=dynatlas", "--nodes=1"}, s.Options, []string{fmt.Sprintf("--array=0-%d", s.Tasks-1)}),
		s.line() + fmt.Sprintf(` --shard "$SLURM_ARRAY_TASK_ID/%d"`, s.Tasks),
	}
}

// finish waits with afterany, so that it also runs, and makes up for them, when tasks fail.
func (s Submission) finish(arrayID string) batch {
	return batch{
		"Once every shard has ended: fills any gaps, merges and draws.",
		slices.Concat([]string{"--job-name=dynatlas-finish", "--nodes=1"}, s.Options, []string{"--dependency=afterany:" + arrayID}),
		s.line(),
	}
}

func (b batch) script() string {
	var text strings.Builder
	fmt.Fprintf(&text, "#!/bin/sh\n# %s\n", b.comment)
	for _, option := range b.options {
		if name, value, _ := strings.Cut(option, "="); strings.ContainsAny(value, " \"'\\#") {
			option = name + `="` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(value) + `"`
		}
		fmt.Fprintf(&text, "#SBATCH %s\n", option)
	}
	fmt.Fprintf(&text, "exec %s\n", b.line)
	return text.String()
}

// Scripts returns the batch scripts of the array and of the finishing job.
func (s Submission) Scripts() (array, finish string) {
	return s.array().script(), s.finish("ARRAY_JOB_ID").script()
}

// Find returns an error if this machine cannot submit jobs.
func Find() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch is not on the PATH; submit from a cluster's login node, or see the scripts with --dry-run")
	}
	return nil
}

// Submit submits both jobs and returns their ids. If only the second fails, the
// array's id comes with the error.
func (s Submission) Submit(ctx context.Context) (arrayID, finishID string, err error) {
	if arrayID, err = s.array().submit(ctx); err != nil {
		return "", "", err
	}
	finishID, err = s.finish(arrayID).submit(ctx)
	return arrayID, finishID, err
}

// parsableID matches the line of sbatch --parsable: the id, and perhaps a cluster.
var parsableID = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

func (b batch) submit(ctx context.Context) (id string, err error) {
	// The options are repeated here, where SBATCH_ variables cannot override them.
	sbatch := exec.CommandContext(ctx, "sbatch", append([]string{"--parsable"}, b.options...)...)
	var messages bytes.Buffer
	sbatch.Stdin, sbatch.Stderr = strings.NewReader(b.script()), &messages
	output, err := sbatch.Output()
	if err != nil {
		return "", fmt.Errorf("sbatch refused the job (%w): %s", err, bytes.TrimSpace(messages.Bytes()))
	}
	match := parsableID.FindSubmatch(output)
	if match == nil {
		return "", fmt.Errorf("sbatch printed %q in place of a job id", output)
	}
	return string(match[1]), nil
}
