//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// elided returns a pattern for an output in which "..." stands for any lines, or for any part of one.
func elided(output string) *regexp.Regexp {
	pattern := "^"
	for line := range strings.Lines(output) {
		if line == "...\n" {
			pattern += `(.*\n)*`
		} else {
			pattern += strings.ReplaceAll(regexp.QuoteMeta(line), regexp.QuoteMeta("..."), ".*")
		}
	}
	return regexp.MustCompile(pattern + "$")
}

// TestTutorial follows the page at full size, and wants each command to print what stands below it.
func TestTutorial(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	page, dir := openPage(t, files(t, "docs/tutorial.md")[0])
	steps := regexp.MustCompile("```sh\n([^`]*)```\n\n```output\n([^`]*)```").FindAllStringSubmatch(page, -1)
	if commands := strings.Count(page, "```sh"); commands == 0 || len(steps) != commands {
		t.Fatalf("%d of %d commands have an output below them", len(steps), commands)
	}
	for _, step := range steps {
		cmd := exec.CommandContext(t.Context(), "sh", "-ec", step[1])
		cmd.Dir = dir
		if got, err := cmd.Output(); err != nil || !elided(step[2]).Match(got) {
			t.Fatalf("%sprinted (%v):\n%s\nand the page says:\n%s", step[1], err, got, step[2])
		}
	}
	for _, named := range regexp.MustCompile(`[\w/]+\.(png|pdf)`).FindAllString(page, -1) {
		if info, err := os.Stat(filepath.Join(dir, named)); err != nil || info.Size() == 0 {
			t.Errorf("the page names %s, which was not drawn", named)
		}
	}
}
