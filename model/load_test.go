package model

import "testing"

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
