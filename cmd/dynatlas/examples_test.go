//go:build unix

package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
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
bench) exec '%[1]s' "$@" --size 16x16 ;;
view) timeout 2 '%[1]s' "$@" | grep -q '^http://127.0.0.1:' ;;
*) exec '%[1]s' "$@" ;;
esac
`

// runShell runs a script in dir, with the shrinking dynatlas.
func runShell(t *testing.T, dir string, arguments ...string) {
	t.Helper()
	dynatlas, err := exec.LookPath("dynatlas") // TestMain has put it on the path
	must(t, err)
	bin := t.TempDir()
	must(t, os.WriteFile(filepath.Join(bin, "dynatlas"), fmt.Appendf(nil, shrinking, dynatlas), 0o755))
	cmd := exec.CommandContext(t.Context(), "sh", arguments...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}

// files returns the absolute paths of the project's files that match the patterns.
func files(t *testing.T, patterns ...string) (paths []string) {
	root, err := filepath.Abs("../..")
	must(t, err)
	for _, pattern := range patterns {
		matches, _ := filepath.Glob(filepath.Join(root, pattern))
		if paths = append(paths, matches...); len(matches) == 0 {
			t.Errorf("nothing matches %s", pattern)
		}
	}
	return paths
}

// TestExamples runs every script in examples, so that none gives a command that fails.
func TestExamples(t *testing.T) {
	skipIfShort(t)
	for _, script := range files(t, "examples/*.sh", "examples/papers/*.sh") {
		t.Run(filepath.Base(script), func(t *testing.T) {
			t.Parallel()
			runShell(t, t.TempDir(), script)
		})
	}
}

// blocks returns the fenced blocks of a page that are in a language, as one text.
func blocks(page, language string) (text string) {
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page, -1) {
		text += match[1]
	}
	return text
}

// openPage returns a page, and a new folder with the files that its commands need.
func openPage(t *testing.T, path string) (page, dir string) {
	data, err := os.ReadFile(path)
	must(t, err)
	page, dir = string(data), t.TempDir()
	must(t, os.CopyFS(filepath.Join(dir, "examples"), os.DirFS(files(t, "examples")[0])))
	for _, job := range files(t, "examples/*.toml") { // run has no flag that shrinks a job
		text, err := os.ReadFile(job)
		must(t, err)
		text = regexp.MustCompile(`(?m)^size = .*`).ReplaceAll(text, []byte(`size = "12x12"`))
		must(t, os.WriteFile(filepath.Join(dir, "examples", filepath.Base(job)), text, 0o644))
	}
	if name := regexp.MustCompile("Save this as `(.*?)`").FindStringSubmatch(page); name != nil {
		must(t, os.WriteFile(filepath.Join(dir, name[1]), []byte(blocks(page, "map")), 0o644))
	}
	return page, dir
}

// followPage is openPage, after which it runs the page's commands.
func followPage(t *testing.T, path string) (page, dir string) {
	page, dir = openPage(t, path)
	runShell(t, dir, "-exc", blocks(page, "sh"))
	return page, dir
}

func TestTheManualsCommandsAndLinksWork(t *testing.T) {
	for _, path := range files(t, "README.md", "docs/*.md") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			page, dir := openPage(t, path)
			if !testing.Short() {
				runShell(t, dir, "-exc", blocks(page, "sh"))
			}
			for _, link := range regexp.MustCompile(`\]\(([\w./-]+\.\w+)?(?:#([\w-]+))?\)`).FindAllStringSubmatch(page, -1) {
				target := filepath.Join(filepath.Dir(path), cmp.Or(link[1], filepath.Base(path)))
				text, err := os.ReadFile(target)
				heading := regexp.MustCompile(`(?mi)^#+ ` + strings.ReplaceAll(link[2], "-", "[ -]") + `$`)
				if err != nil || link[2] != "" && !heading.Match(text) {
					t.Errorf("the link %s leads nowhere", link[0])
				}
			}
		})
	}
}
