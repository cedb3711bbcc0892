package atlas

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/store"
)

var harms = map[string]func(path string, size int) error{
	"removed":   func(path string, _ int) error { return os.Remove(path) },
	"cut short": func(path string, size int) error { return os.Truncate(path, int64(size/2)) },
	"emptied":   func(path string, _ int) error { return os.Truncate(path, 0) },
}

// resume is "dynatlas run DIR".
func resume(t *testing.T, dir string) error {
	j, err := ReadJob(filepath.Join(dir, job.FileName))
	if err != nil {
		return err
	}
	return second(runSketching(t, j, RunOptions{Dir: dir}))
}

func TestEachLostFileIsNamedAndRestored(t *testing.T) {
	for kind, j := range smallJobs(t) {
		t.Run(kind, func(t *testing.T) {
			if testing.Short() && kind != "map" {
				t.Skip("one kind stands for all")
			}
			dir := t.TempDir()
			s := mustRun(t, j, RunOptions{Dir: dir}).Atlases[0].Store
			if kind == "map" { // the documents that only some stores have
				noError(t, s.WriteDocument(store.CurvesDocument, []byte(`{"curves": []}`)))
				noError(t, s.WriteDocument("finds/0.json", []byte(`{"content": {}}`)))
			}
			whole := readTree(t, dir)
			for _, name := range slices.Sorted(maps.Keys(whole)) {
				for harm, do := range harms {
					if harm == "emptied" && kind != "map" || testing.Short() && (harm != "cut short" || !strings.Contains(name, "_dynatlas/")) {
						continue
					}
					path, when := filepath.Join(dir, name), "with "+name+" "+harm
					noError(t, do(path, len(whole[name])))
					summary, err := Info(t.Context(), dir)
					if err != nil {
						t.Fatalf("%s: %v", when, err)
					}
					advice := strings.Join(summary.Advice, "\n")
					if !slices.Equal(summary.FilesDamaged, []string{path}) || !strings.Contains(advice, path) || !strings.Contains(advice, resumeCommand(dir)) ||
						summary.Complete == strings.Contains(name, store.Folder) {
						t.Errorf("%s, complete is %t, the damaged files are %q, and the advice is:\n%s", when, summary.Complete, summary.FilesDamaged, advice)
					}
					if err := resume(t, dir); err != nil {
						t.Fatalf("%s: %v", when, err)
					}
					whole.mustBeIn(t, dir, when+" and a run")
				}
			}
		})
	}
}

func TestDocumentsThatAreLostWithTheirSparesAreMadeAgain(t *testing.T) {
	whole := resultTree(t, smallJobs(t)["basins"])
	for _, document := range []string{"basins.json", "catalogues/", "settings.json", "finished.json"} {
		damaged := maps.Clone(whole)
		for name := range whole {
			if strings.Contains(name, document) {
				damaged[name] = "{"
			}
		}
		dir := damaged.plant(t, t.TempDir())
		if s, err := Info(t.Context(), dir); err != nil || s.Complete {
			t.Fatalf("%s: the damage is not reported (%v)", document, err)
		}
		noError(t, resume(t, dir))
		whole.mustBeIn(t, dir, "with "+document+" damaged and a run")
	}
}

func TestADesktopsLitterIsIgnored(t *testing.T) {
	j := smallJobs(t)["basins"]
	whole := resultTree(t, j)
	littered := maps.Clone(whole)
	for name := range whole {
		littered[filepath.Join(filepath.Dir(name), "desktop.ini")] = "[.ShellClassInfo]"
		littered[filepath.Join(filepath.Dir(name), "._"+filepath.Base(name))] = "\x00\x05"
	}
	dir := littered.plant(t, t.TempDir())
	if s, err := Info(t.Context(), dir); err != nil || !s.Complete || s.Basins == nil {
		t.Fatalf("%+v, %v", s, err)
	}
	mustRun(t, j, RunOptions{Dir: dir, Options: Options{Force: true}})
}

func TestAnEditedJobFileIsNotTakenForADamagedOne(t *testing.T) {
	j := smallJobs(t)["map"]
	j.Start = map[string]float64{"x": -0.3}
	edited := resultTree(t, j)
	edited[job.FileName], _, _ = strings.Cut(edited[job.FileName], "[start]")
	dir := edited.plant(t, t.TempDir())
	if err := resume(t, dir); err == nil || !strings.Contains(err.Error(), "start.x is -0.3 there") {
		t.Errorf("got %v, want the difference", err)
	}
	edited.mustBeIn(t, dir, "after the refusal")
}
