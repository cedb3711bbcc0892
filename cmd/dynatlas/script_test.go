package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	_ = os.Setenv("DYNATLAS_CACHE", "off") // for the binaries that tests build; the name is valid
	testscript.Main(m, map[string]func(){"dynatlas": main})
}

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("it runs many commands")
	}
}

// TestScripts plays the transcripts in testdata/script.
func TestScripts(t *testing.T) {
	scripts, _ := filepath.Glob("testdata/script/*.txtar")
	if testing.Short() {
		scripts = []string{"testdata/script/usage.txtar", "testdata/script/orbit.txtar", "testdata/script/map.txtar"}
	}
	testscript.Run(t, testscript.Params{
		Files: scripts,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": statusCommand,
			"json":   jsonCommand,
			"same":   sameCommand,
		},
	})
}

// statusCommand, "status N PROGRAM ARGS…", runs a program and wants exit status N.
func statusCommand(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N PROGRAM ARGS...")
	}
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// jsonCommand, "json PATH WANT [TOLERANCE]", checks a value in the last standard
// output. PATH is keys and indices joined by dots; a list also has a length.
func jsonCommand(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 || len(args) > 3 {
		ts.Fatalf("usage: json PATH WANT [TOLERANCE]")
	}
	var value any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &value))
	for key := range strings.SplitSeq(args[0], ".") {
		found := false
		switch parent := value.(type) {
		case map[string]any:
			value, found = parent[key]
		case []any:
			if i, err := strconv.Atoi(key); err == nil && i < len(parent) {
				value, found = parent[i], true
			} else if key == "length" {
				value, found = float64(len(parent)), true
			}
		}
		if !found {
			ts.Fatalf("%s: there is no %q", args[0], key)
		}
	}

	got := fmt.Sprint(value)
	matches := got == args[1]
	switch value := value.(type) {
	case nil:
		matches = args[1] == "null"
	case float64:
		want, err := strconv.ParseFloat(args[1], 64)
		ts.Check(err)
		tolerance := 0.0
		if len(args) == 3 {
			tolerance, err = strconv.ParseFloat(args[2], 64)
			ts.Check(err)
		}
		matches = math.Abs(value-want) <= tolerance
	}
	if !matches {
		ts.Fatalf("%s = %s, want %s", args[0], got, strings.Join(args[1:], " ± "))
	}
}
