package store

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestUnfitSpecsAreRefusedByTheirCause(t *testing.T) {
	for want, spoil := range map[string]func(*Spec){
		"has no name":           func(s *Spec) { s.X.Name = "" },
		"outside the limit":     func(s *Spec) { s.Y.Size = MaxSide + 1 },
		"not finite and rising": func(s *Spec) { s.X.Hi = math.NaN() },
		"is not positive":       func(s *Spec) { s.X.Log = true },
		"cannot name an array":  func(s *Spec) { s.Y.Name = "../b" },
		"no class array":        func(s *Spec) { s.Arrays = s.Arrays[1:] },
		"unknown type":          func(s *Spec) { s.Arrays[2].Type = "complex" },
		"would share a folder":  func(s *Spec) { s.Arrays = OrbitArrays(1, []string{"i", "I"}) },
	} {
		spec := smallSpec()
		spoil(&spec)
		if _, err := Create(t.TempDir(), spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

func TestCoordinatesAvoidNamesThatAreTaken(t *testing.T) {
	for _, test := range [][4]string{
		{"a", "b", "a", "b"},
		{"a", "A", "a", "A_axis"},
		{"Period", "nul", "Period_axis", "nul_axis"},
		{"__a", "COM1", "axis__a", "COM1_axis"},
		{"lpt9", "com10", "lpt9_axis", "com10"},
		{"axis__", "__", "axis__", "axis___axis"},
		{"row", "", "row", "row_axis"},
	} {
		spec := smallSpec()
		spec.X.Name, spec.Y.Name = test[0], test[1]
		if x, y := spec.Coordinates(); x != test[2] || y != test[3] {
			t.Errorf("%q gave %s and %s", test, x, y)
		}
	}
}

func TestOtherSettingsAreNamedAndLabelsAreNot(t *testing.T) {
	dir, spec := t.TempDir(), smallSpec()
	spec.Settings = []byte(`{"seed": 9007199254740992}`)
	check(t, second(Create(dir, spec)))
	spec.ModelName = "renamed"
	check(t, second(Create(dir, spec)))

	spec.X.Hi, spec.Settings = 2, []byte(`{"seed": 9007199254740993, "escape": 5}`)
	want := []string{"escape is not set there and 5 here", "seed is 9007199254740992 there and 9007199254740993 here", "x.hi is 1 there and 2 here"}
	if mismatch, ok := errors.AsType[*MismatchError](second(Create(dir, spec))); !ok || !slices.Equal(mismatch.Differences, want) {
		t.Errorf("%v, want %q", mismatch, want)
	}
}
