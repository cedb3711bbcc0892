package parse

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

type place struct{ line, column int }

// marker stands before a faulty token, and holds words of its message.
var marker = regexp.MustCompile(`«(.*?)»`)

// withoutMarkers returns the model in marked, and the errors that its markers expect.
func withoutMarkers(marked string) (string, map[place]string) {
	expected := map[place]string{}
	lines := strings.Split(marked, "\n")
	for i, line := range lines {
		for m := marker.FindStringSubmatchIndex(line); m != nil; m = marker.FindStringSubmatchIndex(line) {
			expected[place{i + 1, utf8.RuneCountInString(line[:m[0]]) + 1}] = line[m[2]:m[3]]
			line = line[:m[0]] + line[m[1]:]
		}
		lines[i] = line
	}
	return strings.Join(lines, "\n"), expected
}

func faultsOf(err error) ErrorList {
	if list, ok := errors.AsType[ErrorList](err); ok {
		return list
	}
	if fault, ok := errors.AsType[*Error](err); ok {
		return ErrorList{fault}
	}
	return nil
}

func TestEveryErrorAndNoOther(t *testing.T) {
	files, err := filepath.Glob("testdata/errors/*.map")
	if err != nil || len(files) == 0 {
		t.Fatalf("no files: %v", err)
	}
	for _, file := range files {
		marked, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		text, expected := withoutMarkers(string(marked))
		if len(expected) == 0 {
			t.Errorf("%s expects no error", file)
		}
		_, err = Model(file, text)
		faults := faultsOf(err)
		for _, fault := range faults {
			at := place{fault.Line, fault.Column}
			if want, ok := expected[at]; !ok {
				t.Errorf("extra error: %v", fault)
			} else if !strings.Contains(fault.Message, want) {
				t.Errorf("%v\nwant %q", fault, want)
			}
			delete(expected, at)
		}
		for at, want := range expected {
			t.Errorf("%s:%d:%d: missing error %q", file, at.line, at.column, want)
		}
		if !slices.IsSortedFunc(faults, func(a, b *Error) int { return (a.Line-b.Line)*len(text) + a.Column - b.Column }) {
			t.Errorf("%s: the errors are out of order:\n%v", file, err)
		}
	}
}

func TestListReadsAsItsErrors(t *testing.T) {
	_, err := Model("two.map", "x' = q\nstate x = 1/0")
	const first = "two.map:1:6: unknown name \"q\"; declare it with param, state or let\n    x' = q\n         ^"
	const second = "two.map:2:11: 1/0 is +Inf, but a finite value is needed\n    state x = 1/0\n              ^"
	if fault, ok := errors.AsType[*Error](fmt.Errorf("wrapped: %w", err)); !ok || fault.Error() != first {
		t.Errorf("first error:\n%v\nwant:\n%s", fault, first)
	}
	if err == nil || err.Error() != first+"\n"+second {
		t.Errorf("errors:\n%v", err)
	}
}

func TestFloodOfErrorsIsCutShort(t *testing.T) {
	_, err := Model("table.csv", strings.Repeat("1,2\n", 1000))
	if faults := faultsOf(err); len(faults) != maxErrors+1 || faults[maxErrors].Error() != "table.csv: too many errors to list" {
		t.Errorf("got %d errors, want %d and a last word", len(faults), maxErrors)
	}
}
