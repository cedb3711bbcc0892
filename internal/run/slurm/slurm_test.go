package slurm

import (
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/internal/run/runner"
)

func TestWantsGPU(t *testing.T) {
	for option, want := range map[string]bool{
		"--gres=gpu":            true,
		"--gres=gpu:a100:2":     true,
		"--gres=tmp:10G,gpu:1":  true,
		"--gpus=1":              true,
		"--gpus-per-node=2":     true,
		"--gres=gpu:0":          false,
		"--gres=gpudirect:1":    false,
		"--partition=gpu":       false,
		"--comment=--gpus=nope": false,
	} {
		if got := (Submission{Options: []string{option}}).wantsGPU(); got != want {
			t.Errorf("%s wants a GPU: %v, want %v", option, got, want)
		}
	}
	t.Setenv("SBATCH_GRES", "gpu:1")
	if !(Submission{}).wantsGPU() {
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
