package parse

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// TestFirstReadingIsKept compares with the program of the first release. Each line of the data has a
// text that it accepted and that is now refused or read otherwise, and the states that its orbit gave after two steps.
func TestFirstReadingIsKept(t *testing.T) {
	data, err := os.ReadFile("testdata/first_release.jsonl")
	if err != nil || len(data) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for line := range strings.Lines(string(data)) {
		var test struct {
			Text   string
			States []float64
		}
		if err := json.Unmarshal([]byte(line), &test); err != nil {
			t.Fatal(err)
		}
		kept := KeepFirstReading(test.Text)
		scope, err := Model("stored.map", kept)
		if err != nil {
			t.Errorf("%q: %v", test.Text, err)
			continue
		}
		env := scope.System.Resolve(nil)
		env.Step()
		if env.Step(); !floats.EqualApprox(env.State, test.States, pastedTolerance) {
			t.Errorf("%q: the states are %v, want %v", test.Text, env.State, test.States)
		}
		if scope.Doubt == "" || KeepFirstReading(kept) != kept {
			t.Errorf("%q: the note is %q, and the text is marked again as %q", test.Text, scope.Doubt, KeepFirstReading(kept))
		}
	}
}

func TestATextThatNeedsNoMarkGetsNone(t *testing.T) {
	for _, update := range []string{"x' = a*x % growth", "x' = a*", "x' = a*x /* growth */"} {
		if text := pastedHead + update; KeepFirstReading(text) != text {
			t.Errorf("%q is marked", update)
		}
	}
}
