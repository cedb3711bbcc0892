package atlas

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/store/disk"
)

// A faultPlan says which file operations fail, each in a trial of its own.
type faultPlan struct {
	operation string // such as "rename"; "" for all
	stride    int    // 1 for each of them
	staysDead bool   // all later operations fail too, which leaves the files as a kill would
}

var everyFault = []faultPlan{{"", 1, false}, {"", 1, true}}

// failInTurn calls try once for each fault of the plans. failing makes that fault
// while it calls act, and describes it. The last trial of a plan meets no fault.
func failInTurn(t *testing.T, plans []faultPlan, try func(failing func(act func() error) (fault string, err error))) {
	for _, plan := range plans {
		for n, fault := 1, "none yet"; fault != ""; n += plan.stride {
			fault = ""
			try(func(act func() error) (string, error) {
				var mu sync.Mutex
				count := 0
				defer disk.Intercept(func(operation, path string) error {
					mu.Lock()
					defer mu.Unlock()
					if fault == "" && (plan.operation == "" || plan.operation == operation) {
						if count++; count == n {
							fault = fmt.Sprintf("after a failure to %s %s (number %d of %+v)", operation, path, n, plan)
							return syscall.EIO
						}
					}
					if fault != "" && plan.staysDead {
						return syscall.EIO
					}
					return nil
				})()
				err := act()
				return fault, err
			})
			if fault == "" && n == 1 {
				t.Fatalf("no operation was seen for %+v", plan)
			}
		}
	}
}

// wholeResult returns the job and the pixels of the result in dir as the commands
// see them, or "" unless that is complete.
func wholeResult(t *testing.T, dir string) string {
	if s, err := Info(t.Context(), dir); err != nil || !s.Complete {
		return ""
	}
	var text strings.Builder
	j, err := ReadJob(filepath.Join(dir, job.FileName))
	noError(t, err)
	noError(t, job.Job(j).Write(&text))
	results, err := OpenAll(dir)
	noError(t, err)
	for _, r := range results {
		_, err := r.Export(t.Context(), ExportOptions{To: &text})
		noError(t, err)
	}
	return text.String()
}

// A run has many hundred operations, and an integration test fails them all. Only a
// rename changes what a reader sees, so this test fails each of those, and a sample of the rest.
func TestARunSurvivesAFailureOfEachRename(t *testing.T) {
	if testing.Short() {
		testRunsWithFaults(t, []faultPlan{{"rename", 15, true}}, faultyRuns[2:3])
		return
	}
	testRunsWithFaults(t, []faultPlan{{"rename", 1, true}, {"", 131, false}}, faultyRuns[:3])
	testRunsWithFaults(t, []faultPlan{{"rename", 7, true}}, faultyRuns[3:])
}

// A faultyRun computes the small job new, with Force in place of old if there is one.
type faultyRun struct{ name, old, new string }

var faultyRuns = []faultyRun{
	{"map", "", "map"},
	{"basins", "", "basins"},
	{"force", "starts", "map"},
	{"force over a series", "series", "map"},
}

func testRunsWithFaults(t *testing.T, plans []faultPlan, runs []faultyRun) {
	jobs := smallJobs(t)
	for _, test := range runs {
		t.Run(test.name, func(t *testing.T) {
			dir := filepath.Join(t.TempDir(), "result")
			o := RunOptions{Dir: dir, Options: Options{Force: test.old != ""}}
			after := resultTree(t, jobs[test.new])
			newResult := wholeResult(t, after.plant(t, dir))
			before, oldResult := tree{}, ""
			if o.Force {
				before = resultTree(t, jobs[test.old])
				oldResult = wholeResult(t, before.plant(t, dir))
			}
			before["notes.txt"], after["notes.txt"] = "mine", "mine"

			failInTurn(t, plans, func(failing func(func() error) (string, error)) {
				before.plant(t, dir)
				fault, err := failing(func() error { return second(runSketching(t, jobs[test.new], o)) })
				switch got := wholeResult(t, dir); {
				case got == newResult:
				case got != oldResult || err == nil:
					t.Fatalf("%s the run returned %v, and left:\n%s", fault, err, got)
				case o.Force:
					now := readTree(t, dir)
					for name, text := range before {
						if now[name] != text {
							t.Fatalf("%s, the old result's %s has changed", fault, name)
						}
					}
				}
				if _, err := runSketching(t, jobs[test.new], o); err != nil {
					t.Fatalf("%s, the same command fails: %v", fault, err)
				}
				after.mustBeIn(t, dir, fault+" and a second run")
			})
		})
	}
}

func second[T any](_ T, err error) error { return err }

func TestAnExportSurvivesAFailureOfEachFileOperation(t *testing.T) {
	plans := everyFault
	if testing.Short() {
		plans = []faultPlan{{"write", 1, true}}
	}
	testExportsWithFaults(t, plans, "out.csv")
}

func testExportsWithFaults(t *testing.T, plans []faultPlan, names ...string) {
	result := resultTree(t, smallJobs(t)["map"]).plant(t, t.TempDir())
	for _, name := range names {
		dir := t.TempDir()
		export := func() error {
			r, err := Open(result)
			if err != nil {
				return err
			}
			done, err := r.Export(t.Context(), ExportOptions{File: filepath.Join(dir, name), Options: Options{Force: true}})
			if err == nil && done.Pending > 0 {
				t.Fatal("a failure of the disk was exported as pending pixels")
			}
			return err
		}
		noError(t, export())
		before, after := tree{name: "old"}, readTree(t, dir)
		failInTurn(t, plans, func(failing func(func() error) (string, error)) {
			before.plant(t, dir)
			fault, err := failing(export)
			got, readErr := os.ReadFile(filepath.Join(dir, name))
			if readErr != nil || string(got) != after[name] && (err == nil || string(got) != before[name]) {
				t.Fatalf("%s the export returned %v, and left %d bytes (%v)", fault, err, len(got), readErr)
			}
			noError(t, export())
			after.mustBeIn(t, dir, fault+" and a second export")
		})
	}
}
