package job

import (
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

func TestOnlyAJobThatTheFirstReleaseWroteKeepsItsReading(t *testing.T) {
	const body = "model-text = '''\nparam r = 3 in [2, 4]\nstate x = 0.4 in [0, 1]\nx' = r*x % tau\n'''\n"
	for _, head := range []string{"method-version = 1\n", generatedMark + "\nmethod-version = 2\n"} {
		if _, err := Parse(FileName, []byte(head+body)); err == nil || !strings.Contains(err.Error(), "starts a comment") {
			t.Errorf("with %q: error = %v, want the %% refused", head, err)
		}
	}
	file, err := Parse(FileName, []byte(generatedMark+"\nmethod-version = 1\n"+body))
	if err != nil {
		t.Fatal(err)
	}
	var again strings.Builder
	if err := file.Write(&again); err != nil {
		t.Fatal(err)
	}
	if file, err = Parse(FileName, []byte(again.String())); err != nil {
		t.Fatalf("once written by this release: %v", err)
	}
	if op, note := file.Model.System().States[0].Update.Op, file.Model.Note(); op != syntax.Mul || !strings.Contains(note, "line 3") {
		t.Errorf("the update's operation is %v, with the note %q; want a product, and a note on line 3", op, note)
	}
}
