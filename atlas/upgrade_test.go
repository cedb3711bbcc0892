package atlas

import (
	"maps"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/model"
)

// olderResult returns a result that the first release wrote, and its job.
func olderResult(t *testing.T, kind string) (tree, Job) {
	skipSyncs(t)
	dir := filepath.Join("../cmd/dynatlas/testdata/format1", kind)
	j, err := ReadJob(filepath.Join(dir, job.FileName))
	noError(t, err)
	return readTree(t, dir).without("r=2.5.csv").without("r=3.2.csv"), j // those are the exports of the series
}

func (files tree) without(part string) tree {
	rest := maps.Clone(files)
	maps.DeleteFunc(rest, func(name, _ string) bool { return strings.Contains(name, part) })
	return rest
}

func TestAFinishedResultOfAnOlderMethodIsLeftAsItIs(t *testing.T) {
	for _, kind := range []string{"plain", "basins", "series", "curves"} {
		old, j := olderResult(t, kind)
		dir := old.plant(t, t.TempDir())
		for _, shard := range []Shard{{}, {Count: 1}} {
			s, err := Compute(t.Context(), j, RunOptions{Dir: dir, Shard: shard, Options: Options{Backend: "cpu", NoFigures: true}})
			if err != nil || s.Pixels != 0 || !s.Complete || s.MethodVersion >= MethodVersion {
				t.Fatalf("%s: %+v, %v", kind, s, err)
			}
			old.mustBeIn(t, dir, kind+", after a run")
		}
	}
}

func TestAnOlderMethodsResultIsMendedByComputingAllOfIt(t *testing.T) {
	for kind, lost := range map[string]string{
		"shard": "nothing", "unmerged": "nothing", "basins": "basins.json", "log": "a/c/0",
		"plain": "atlas.zarr/zarr.json", "series": "r=3.2/atlas.zarr/period/c",
	} {
		if testing.Short() && kind != "plain" {
			continue
		}
		old, j := olderResult(t, kind)
		dir, notes := old.without(lost).plant(t, t.TempDir()), ""
		fresh := t.TempDir()
		mustRun(t, j, RunOptions{Dir: fresh, Options: Options{Backend: "cpu"}})
		mustRun(t, j, RunOptions{Dir: dir, Options: Options{Backend: "cpu", Note: func(text string) { notes += text }}})
		readTree(t, fresh).mustBeIn(t, dir, kind+", once mended")
		if !strings.Contains(notes, "older version of the method") {
			t.Errorf("%s: the run said only %q", kind, notes)
		}
	}
}

func TestShardsLeaveAnOlderMethodsResultUntilTheNewOneIsWhole(t *testing.T) {
	old, j := olderResult(t, "shard")
	for _, last := range []string{".", store.NextFolder} {
		if testing.Short() && last != "." {
			continue
		}
		dir := old.plant(t, t.TempDir())
		for index := range 2 {
			mustRun(t, j, RunOptions{Dir: dir, Shard: Shard{Index: index, Count: 2}})
			if names := old.differences(readTree(t, dir).without(store.NextFolder)); len(names) > 0 {
				t.Fatalf("shard %d changed %q", index, names)
			}
		}
		if r := mustRun(t, j, RunOptions{Dir: filepath.Join(dir, last)}); r.Computed != 0 {
			t.Errorf("the last run computed %d pixels again", r.Computed)
		}
		resultTree(t, j).mustBeIn(t, dir, "after the last run")
	}
}

func TestComputingAgainKeepsTheCurvesAndSurvivesKills(t *testing.T) {
	old, j := olderResult(t, "curves")
	old = old.without("period/c")
	dir := old.plant(t, t.TempDir())
	mustRun(t, j, RunOptions{Dir: dir})
	after, whole := readTree(t, dir), wholeResult(t, dir)
	for _, name := range []string{"curves.csv", "atlas.zarr/_dynatlas/curves.json"} {
		if after[name] != old[name] || old[name] == "" {
			t.Errorf("%s was not kept", name)
		}
	}
	if testing.Short() {
		return
	}
	failInTurn(t, []faultPlan{{"rename", 2, true}}, func(failing func(func() error) (string, error)) {
		old.plant(t, dir)
		fault, _ := failing(func() error { return resume(t, dir) })
		now := readTree(t, dir).without(store.NextFolder).without(".dynatlas-lock")
		if names := old.differences(now); len(names) > 0 && wholeResult(t, dir) != whole {
			t.Fatalf("%s, the new result is not whole, and %q have changed", fault, names)
		}
		noError(t, resume(t, dir))
		after.mustBeIn(t, dir, fault+" and a second run")
	})
}

func TestForceReplacesEachKindOfReleasedResult(t *testing.T) {
	j := smallJobs(t)["map"]
	want := resultTree(t, j)
	for _, kind := range []string{"map", "basins", "starts", "series", "curves", "shard", "unmerged", "fp32"} {
		if testing.Short() && kind != "curves" {
			continue
		}
		old, _ := olderResult(t, kind)
		dir := old.plant(t, t.TempDir())
		mustRun(t, j, RunOptions{Dir: dir, Options: Options{Force: true}})
		want.mustBeIn(t, dir, "in place of "+kind)
	}
}

func TestAReleasedStoreWithEmptiedAttributesOpensByItsJobFile(t *testing.T) {
	old, _ := olderResult(t, "basins")
	want := wholeResult(t, old.plant(t, t.TempDir()))
	old["atlas.zarr/zarr.json"] = `{"attributes": {}, "zarr_format": 3, "node_type": "group"}`
	if got := wholeResult(t, old.plant(t, t.TempDir())); got != want || want == "" {
		t.Errorf("it reads as\n%s\nwant\n%s", got, want)
	}
}

// The first release took the "#= … =# + c" of this model for a comment, so its map is the logistic one for every c.
func TestAStoredModelKeepsItsReading(t *testing.T) {
	skipSyncs(t)
	old := readTree(t, "testdata/first_reading")
	for _, files := range []tree{old, old.without("period/c"), old.without("atlas.zarr/zarr.json")} {
		dir := files.plant(t, t.TempDir())
		j, err := ReadJob(filepath.Join(dir, job.FileName))
		noError(t, err)
		s, err := Compute(t.Context(), j, RunOptions{Dir: dir, Options: Options{Backend: "cpu", NoFigures: true}})
		noError(t, err)
		if !strings.Contains(strings.Join(s.Advice, " "), "as the first release read it") {
			t.Errorf("the advice is %q", s.Advice)
		}
		result, err := Open(dir)
		noError(t, err)
		if v, err := result.Verify(t.Context(), VerifyOptions{}); err != nil || v.Disagree != 0 {
			t.Errorf("verify: %+v, %v", v, err)
		}
		piped, err := model.Parse("stdin", []byte(result.ModelText()))
		noError(t, err)
		env := piped.System().Resolve(nil)
		if env.Step(); math.Abs(env.State[0]-3.2*0.4*0.6) > 1e-15 {
			t.Errorf("the first step gives %v, which is not the logistic map's", env.State[0])
		}
	}
}
