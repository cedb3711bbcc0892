package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// shrinking stands in for dynatlas, and makes each picture tiny. Of a flag that
// is given twice, the last counts.
const shrinking = `#!/bin/sh
case $1 in
map | basins) exec '%[1]s' "$@" --size 12x12 --no-figures ;;
diagram) exec '%[1]s' "$@" --size 12 --no-figures ;;
orbit) exec '%[1]s' "$@" --no-figures ;;
curves) exec '%[1]s' "$@" --regions 0 --max-period 1 --no-figures ;;
*) exec '%[1]s' "$@" ;;
esac
`

// TestExamples runs every script in examples, so that none gives a command that fails.
func TestExamples(t *testing.T) {
	dynatlas, err := exec.LookPath("dynatlas") // TestMain has put it on the path
	if err != nil {
		t.Fatal(err)
	}
	bin := t.TempDir()
	if err := os.WriteFile(filepath.Join(bin, "dynatlas"), fmt.Appendf(nil, shrinking, dynatlas), 0o755); err != nil {
		t.Fatal(err)
	}
	root, err := filepath.Abs("../../examples")
	if err != nil {
		t.Fatal(err)
	}
	for _, pattern := range []string{"*.sh", "papers/*.sh"} {
		scripts, _ := filepath.Glob(filepath.Join(root, pattern))
		if len(scripts) == 0 {
			t.Errorf("no example matches %s", pattern)
		}
		for _, script := range scripts {
			t.Run(filepath.Base(script), func(t *testing.T) {
				t.Parallel()
				cmd := exec.CommandContext(t.Context(), "sh", script)
				cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
				if output, err := cmd.CombinedOutput(); err != nil {
					t.Errorf("%v\n%s", err, output)
				}
			})
		}
	}
}
