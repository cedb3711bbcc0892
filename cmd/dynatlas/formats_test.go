//go:build unix

package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

// TestReleasedFormatsOpenWhole reads the stores and job files that releases wrote. Never write them again.
func TestReleasedFormatsOpenWhole(t *testing.T) {
	for _, export := range files(t, "cmd/dynatlas/testdata/format*/*.csv") {
		t.Run(filepath.Base(export), func(t *testing.T) {
			dir := t.TempDir()
			must(t, os.CopyFS(dir, os.DirFS(export[:len(export)-len(".csv")])))
			want, err := os.ReadFile(export)
			must(t, err)
			if got, err := commandLine("export --format csv", dir).Output(); err != nil || !bytes.Equal(got, want) {
				t.Errorf("the export differs (%v):\n%s", err, got)
			}
			must(t, succeed(commandLine("plot", dir)))
			must(t, succeed(commandLine("verify", dir)))
			must(t, succeed(commandLine("run --no-figures -o", filepath.Join(t.TempDir(), "again"), filepath.Join(dir, "job.toml"))))
		})
	}
}
