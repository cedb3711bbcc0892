package model

import (
	"errors"
	"io/fs"
	"os"
	"strings"
	"testing"
)

func TestLoad(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("mine.map", []byte("% Halving.\nstate x = 1\nx' = x/2"), 0o600); err != nil {
		t.Fatal(err)
	}
	if m, err := Load("mine.map"); err != nil || m.Name() != "mine" || m.Description() != "Halving." {
		t.Errorf("model %v, error %v", m, err)
	}
	for name, want := range map[string]string{"hennon": "did you mean henon?", "mine": "did you mean mine.map?", "zzz": "logistic"} {
		if _, err := Load(name); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error = %v, want %q", name, err, want)
		}
	}
}

func TestBuiltinsAreComplete(t *testing.T) {
	for _, name := range Builtins() {
		m, err := Load(name)
		if err != nil {
			t.Error(err)
			continue
		}
		if m.Name() != name || m.Description() == "" {
			t.Errorf("%s: name %q, description %q", name, m.Name(), m.Description())
		}
		s := m.System()
		if s.Params[0].Range == nil {
			t.Errorf("%s has no default plane", name)
		}
		for _, state := range s.States[:min(2, len(s.States))] {
			if state.Range == nil {
				t.Errorf("%s: %s has no range for basins", name, state.Name)
			}
		}
	}
}
