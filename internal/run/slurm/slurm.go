// Package slurm runs a job as a Slurm array of shards, followed by a job that
// fills any gaps and finishes the result. It follows sbatch(1) of Slurm 22.05.
package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/run/runner"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
	"github.com/dynatlas/dynatlas/internal/text/shell"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// Submission is what to hand to sbatch.
type Submission struct {
	Tasks   int
	Options []string // for sbatch, each as --name or --name=value
	Program string
	JobFile string
	Run     runner.Options // of every task

	dir string // Run.Dir, from the root
}

var (
	longOption = regexp.MustCompile(`^--[a-z][a-z-]*(=.*)?$`)
	gpuOption  = regexp.MustCompile(`^--gpus[a-z-]*=|^--(gres|tres-per-task)=(.*,)?(gres[:/])?gpu\b`)

	// reserved are the options that would break the array or its last job.
	reserved = []string{"--array", "--wrap", "--wait", "--test-only"}
)

// Resolve refuses what cannot be passed on, makes the paths absolute, and commits
// the tasks to a GPU if one is asked for.
func (s *Submission) Resolve() (err error) {
	switch request := &s.Run.Engine; {
	case !s.Run.Shard.Whole():
		return usage.Errorf("--slurm makes the shards itself, so it cannot go with --shard")
	case s.Tasks < 1 || s.Tasks > tiles.MaxShards:
		return usage.Errorf("%d shards are outside the limit of 1 to %d", s.Tasks, tiles.MaxShards)
	case s.Run.Dir == "":
		return errors.New("no folder is given for the result")
	case !s.wantsGPU():
	case request.Backend == engine.CPU || request.Backend == engine.Reference:
		return usage.Errorf("the job asks Slurm for a GPU, which --backend %s would leave idle; drop one of the two", request.Backend)
	default:
		request.Backend, request.Device = engine.GPU, cmp.Or(request.Device, engine.AllDevices) // of those granted
	}
	for _, option := range s.Options {
		name, _, _ := strings.Cut(option, "=")
		switch {
		case !longOption.MatchString(option) || strings.ContainsFunc(option, unicode.IsControl):
			return usage.Errorf("write the sbatch option %q in its long form, as --NAME=VALUE, on one line", option)
		case slices.Contains(reserved, name):
			return usage.Errorf("the sbatch option %s cannot go with --slurm; --dry-run prints scripts that you can adapt", name)
		}
	}
	if s.JobFile, err = filepath.Abs(s.JobFile); err == nil {
		s.dir, err = filepath.Abs(s.Run.Dir)
	}
	return err
}

// wantsGPU reports whether the options, or sbatch's own environment variables, ask for a GPU.
func (s Submission) wantsGPU() bool {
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

// line runs the whole job, or one shard of it if --shard is added.
func (s Submission) line() string {
	request := s.Run.Engine
	words := []string{s.Program, "run", s.JobFile, "-o", s.dir, "--backend", cmp.Or(request.Backend, engine.Auto)}
	if request.Device != "" {
		words = append(words, "--device", request.Device)
	}
	if s.Run.Draw == nil {
		words = append(words, "--no-figures")
	}
	if request.Threads == 0 {
		return shell.Join(words...) + grantedCores
	}
	return shell.Join(append(words, "--threads", fmt.Sprint(request.Threads))...)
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
