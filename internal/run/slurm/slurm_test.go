package slurm

import (
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/internal/run/runner"
)

func TestGPUsAndTheirCores(t *testing.T) {
	for options, want := range map[string][2]int{
		"--gres=gpu":                        {1, 8},
		"--gres=gpu:a100":                   {1, 8},
		"--gres=gpu:a100:2":                 {2, 16},
		"--gres=tmp:10G,gpu:1,nic:3":        {1, 8},
		"--gpus=1":                          {1, 8},
		"--gpus-per-node=v100:2":            {2, 16},
		"--tres-per-task=gres/gpu=3":        {3, 24},
		"--gpus=1 --cpus-per-task=3":        {1, 0},
		"--gpus=1 --cpus-per-gpu=3":         {1, 0},
		"--gpus=1 --exclusive":              {1, 0},
		"--gres=gpu:0":                      {0, 0},
		"--gres=gpudirect:1":                {0, 0},
		"--partition=gpu --comment=--gpus=": {0, 0},
	} {
		s := Submission{Tasks: 1, Options: strings.Fields(options), Run: runner.Options{Dir: "out"}}
		if err := s.Resolve(); err != nil || [2]int{s.gpus(), s.cores} != want {
			t.Errorf("%s asks for %d GPUs and %d cores (%v), want %v", options, s.gpus(), s.cores, err, want)
		}
	}
	t.Setenv("SBATCH_GRES", "gpu:1")
	if new(Submission).gpus() != 1 {
		t.Error("SBATCH_GRES was overlooked")
	}
}

func TestTextStaysText(t *testing.T) {
	s := Submission{Tasks: 2, Options: []string{`--comment=a "b"`}, Program: "dynatlas", JobFile: "/j.toml", Run: runner.Options{Dir: "/it's $(here)"}}
	if err := s.Resolve(); err != nil {
		t.Fatal(err)
	}
	script, _ := s.Scripts()
	for _, want := range []string{`#SBATCH --comment="a \"b\""`, `exec dynatlas run /j.toml -o '/it'\''s $(here)' `} {
		if !strings.Contains(script, want) {
			t.Errorf("the script lacks %s:\n%s", want, script)
		}
	}
	for _, option := range []string{"--time=1\necho", "-p", "partition=a", "--array=0-3"} {
		if s.Options = []string{option}; s.Resolve() == nil {
			t.Errorf("%q was taken", option)
		}
	}
}
