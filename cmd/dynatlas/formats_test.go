//go:build unix

package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

// A releasedAtlas is a copy of a result in testdata/format*. Releases wrote
// those, each with its export beside it. Never write them again.
type releasedAtlas struct {
	result, dir string // the same, but in a series
	export      []byte
}

func eachReleasedAtlas(t *testing.T, test func(*testing.T, releasedAtlas)) {
	for _, path := range files(t, "cmd/dynatlas/testdata/format*/*.csv", "cmd/dynatlas/testdata/format*/series/*.csv") {
		_, name, _ := strings.Cut(strings.TrimSuffix(path, ".csv"), "testdata/")
		t.Run(name, func(t *testing.T) {
			if testing.Short() && filepath.Base(name) != "shard" {
				t.Skip("the unfinished store stands for all")
			}
			format, rest, _ := strings.Cut(name, "/")
			kind, member, _ := strings.Cut(rest, "/")
			result := t.TempDir()
			must(t, os.CopyFS(result, os.DirFS(filepath.Join("testdata", format, kind))))
			export, err := os.ReadFile(path)
			must(t, err)
			test(t, releasedAtlas{result, filepath.Join(result, member), export})
		})
	}
}

func TestReleasedFormatsOpenWhole(t *testing.T) {
	eachReleasedAtlas(t, func(t *testing.T, a releasedAtlas) {
		if got, err := commandLine("export --format csv", a.dir).Output(); err != nil || !bytes.Equal(got, a.export) {
			t.Errorf("the export differs (%v):\n%s", err, got)
		}
		must(t, succeed(commandLine("info", a.result)))
		must(t, succeed(commandLine("plot --layer period", a.dir)))
		s, err := store.Open(a.dir)
		must(t, err)
		if s.IsDerived() { // verify needs the ids of basins
			must(t, succeed(commandLine("verify", a.dir)))
		}
	})
}

func TestReleasedFormatsResumeToTheBitsOfAFreshRun(t *testing.T) {
	eachReleasedAtlas(t, func(t *testing.T, a releasedAtlas) {
		old, err := store.Open(a.dir)
		must(t, err)
		run := "run --no-figures --backend " + old.Device.Backend
		fresh := t.TempDir()
		must(t, succeed(commandLine(run, filepath.Join(a.dir, "job.toml"), "-o", fresh)))
		must(t, succeed(commandLine(run, a.result)))
		if old.MethodVersion == orbit.MethodVersion {
			must(t, sameBits(fresh, a.dir))
		}
		must(t, os.Remove(filepath.Join(a.dir, store.Folder, "period/c/0/0")))
		must(t, succeed(commandLine(run, a.result)))
		must(t, sameBits(fresh, a.dir))
	})
}
