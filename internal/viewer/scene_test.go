package viewer

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/internal/draw/figure"
	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
	"github.com/dynatlas/dynatlas/internal/store"
)

// Starts below x = c reach the fixed point at -1, and the others that at 1.
const bistable = `default transient = 200
default steps = 200
param c = 0.4 in [-0.8, 0.8]
param d = 0.5 in [0.1, 0.6]
state x = 0.9 in [-1.5, 1.5]
state y = 0.5 in [-1, 1]
x' = x - 0.2*(x + 1)*(x - c)*(x - 1)
y' = d*y`

// quick gives a job a short budget.
func quick(j job.Job) job.Job {
	j.Transient, j.Steps = new(200), new(200)
	return j
}

func basinsOf(t *testing.T, c float64) job.Job {
	j := jobOf(t, bistable)
	j.Basins, j.Set = true, map[string]float64{"c": c}
	return j
}

func answer[T any](t *testing.T, v *Viewer, request string) (value T) {
	t.Helper()
	must(t, json.NewDecoder(v.ask(t, request).Body).Decode(&value))
	return value
}

func spelt(values []store.Value) string { return strings.Trim(fmt.Sprint(values), "[]") }

func replace(t *testing.T, j job.Job, dir string) {
	t.Helper()
	_, err := atlas.Run(t.Context(), atlas.Job(j), dir, atlas.Options{Backend: engine.CPU, NoFigures: true, Force: true})
	must(t, err)
}

func TestAReplacedResultIsNeverShownOnTheOldAxes(t *testing.T) {
	j, dir := quick(jobOf(t, flipping)), t.TempDir()
	j.Width, j.Height = 8, 8
	v := newViewer(t, j, compute(t, j, dir, tiles.Shard{}))
	one, two := figure.PeriodColour(1), figure.PeriodColour(2)
	v.wantTile(t, "at=0/0/0", true, one, two)
	old := answer[description](t, v, "atlas")
	status := func() int { return v.get(t.Context(), "/"+v.token+"/api/pixel?at=0/9/9&atlas="+old.ID, nil).StatusCode }

	if replace(t, j, dir); status() != http.StatusOK {
		t.Errorf("after the same job again, the page is told %d", status())
	}
	j.X = job.Axis{Name: "r", Lo: 3.1, Hi: 3.3}
	if replace(t, j, dir); status() != http.StatusConflict {
		t.Errorf("after another job, the page is told %d", status())
	}
	v.wantTile(t, "at=0/0/0", true, two, two)
	if now := answer[description](t, v, "atlas"); now.X.Lo != 3.1 || now.ID == old.ID {
		t.Errorf("the atlas is %s with the axis %+v", now.ID, now.X)
	}
	must(t, os.RemoveAll(dir))
	if status() != http.StatusInternalServerError {
		t.Errorf("without a store, the page is told %d", status())
	}
}

func TestAnAttractorHasOneNumberAndColourEverywhere(t *testing.T) {
	for _, c := range []float64{-0.4, 0.4} { // so that the survey finds the larger basin second in one of them
		j := basinsOf(t, c)
		j.Width, j.Height = 32, 32
		left, right := 1, 2
		if c < 0 {
			left, right = 2, 1
		}
		for name, s := range map[string]*store.Store{"stored": compute(t, j, t.TempDir(), tiles.Shard{}), "computed": nil} {
			if j.X, j.Y = (job.Axis{Name: "x"}), (job.Axis{Name: "y"}); testing.Short() && s == nil {
				continue
			}
			v := newViewer(t, j, s)
			v.wantTile(t, "at=0/0/0&layer=basin", s != nil, figure.BasinColour(left), figure.BasinColour(right))
			v.wantTile(t, "at=8/10/99&layer=basin", false, figure.BasinColour(left), figure.BasinColour(left))
			panel, values := answer[basinsView](t, v, "basins?at=0/250/100"), spelt(answer[orbitView](t, v, "orbit?at=0/250/100").Values)
			if panel.Reached != right || panel.Points[right-1][0] < 0.99 || !strings.HasPrefix(panel.Legend[0].Label, "1: period 1, 6") || !strings.Contains(values, fmt.Sprintf("{basin %d}", right)) {
				t.Errorf("c = %v, %s: attractor %d is reached, of %v at %v; the values are %s", c, name, panel.Reached, panel.Legend, panel.Points, values)
			}
			if !strings.Contains(panel.Command, "--size 32x32") {
				t.Errorf("c = %v, %s: the command is not of this plane: %s", c, name, panel.Command)
			}
		}
	}
}

func TestThePanelOfAPlaneOfParametersNumbersAttractorsAsItsCommandWill(t *testing.T) {
	v := newViewer(t, jobOf(t, bistable), nil)
	for at, want := range map[string]int{"0/64/100": 1, "0/192/100": 2} { // c = ∓0.4, and the start reaches x = 1
		if panel := answer[basinsView](t, v, "basins?at="+at); panel.Reached != want || panel.Points[want-1][0] < 0.99 || panel.Start != [2]float64{0.9, 0.5} {
			t.Errorf("at %s the start %v reaches attractor %d of %v, want %d", at, panel.Start, panel.Reached, panel.Points, want)
		}
	}
}

func TestARunningJobOfBasinsShowsWhatItHas(t *testing.T) {
	j, dir := basinsOf(t, -0.4), t.TempDir()
	v := newViewer(t, j, compute(t, j, dir, tiles.Shard{Index: 0, Count: 2}))
	left, right, pending := figure.BasinColour(2), figure.BasinColour(1), figure.ClassColour(orbit.Pending)
	if v.current.store.Written(0) {
		v.wantTile(t, "at=0/0/0&layer=basin", true, left, pending)
	} else {
		v.wantTile(t, "at=0/0/0&layer=basin", true, pending, right)
	}
	v.wantTile(t, "at=1/1/-1&layer=basin", false, right, right) // beside the plane
	compute(t, j, dir, tiles.Shard{})
	v.wantTile(t, "at=0/0/0&layer=basin", true, left, right)
}

func TestPointingAndClickingGiveTheSameValues(t *testing.T) {
	j := quick(jobOf(t, "param r = 3.9\nstate x = 0.3 in [0.1, 0.9]\nx' = r*x*(1 - x)"))
	j.Basins, j.Width, j.Height = true, 16, 1
	v := newViewer(t, j, compute(t, j, t.TempDir(), tiles.Shard{}))
	var exponents []string
	for _, at := range []string{"0/100/100", "9/50000/100"} { // stored, and computed
		pointed, clicked := spelt(answer[[]store.Value](t, v, "pixel?layer=lyapunov&at="+at)), answer[orbitView](t, v, "orbit?at="+at)
		if pointed != spelt(clicked.Values) || !strings.Contains(clicked.Note, "has lyapunov1 = 0.") {
			t.Errorf("pointing gives %s, and clicking %s with the note %q", pointed, spelt(clicked.Values), clicked.Note)
		}
		exponents = append(exponents, regexp.MustCompile(`lyapunov1 [\d.]+`).FindString(pointed))
	}
	if exponents[0] == "" || exponents[0] != exponents[1] {
		t.Errorf("one attractor has the exponents %q", exponents)
	}
}

func TestValuesAreNamedAsInTheLegendAndHaveTheDigitsOfTheirPixel(t *testing.T) {
	// Two logistic maps, each with the exponent log 2 at r = 4.
	j := jobOf(t, "param r = 4 in [3.9, 4]\nstate x = 0.3\nstate y = 0.4\nx' = r*x*(1 - x)\ny' = r*y*(1 - y)")
	j.Height = 1
	v := newViewer(t, j, nil)
	for at, want := range map[string]string{"0/255/0": "{r 3.9998} {class chaotic (hyperchaotic)}", "16/16777215/0": "{r 3.999999997} "} {
		if got := spelt(answer[[]store.Value](t, v, "pixel?at="+at)); !strings.HasPrefix(got, want) {
			t.Errorf("at %s the values are %s, want %s", at, got, want)
		}
	}
}

func TestEachViewsCommandHasItsOwnFolderAndKeepsTheModelsName(t *testing.T) {
	j, dir := quick(jobOf(t, flipping)), t.TempDir()
	j.Width, j.Height = 4, 4
	v := newViewer(t, j, compute(t, j, dir, tiles.Shard{}))
	folders := map[string]bool{}
	for _, view := range []string{"x=3:3.1", "x=3:3.2", "x=3:3.1&set=shift=0.1", "x=3:3.1"} {
		words := strings.Fields(answer[viewFacts](t, v, "command?width=10&height=10&"+view).Command)
		folders[words[len(words)-1]] = true
		if m, err := atlas.LoadModel(strings.Trim(words[2], `'"`)); err != nil || m.Name() != "test" || !strings.Contains(words[2], filepath.Base(dir)) {
			t.Fatalf("the model of %q does not load as test: %v", words, err)
		}
	}
	if len(folders) != 3 {
		t.Errorf("three views have the folders %v", folders)
	}
}

func TestComputedPixelsAreRefinedAsThoseOfAMapAre(t *testing.T) {
	// Beyond r = 4 every orbit escapes, but here after a thousand steps or more, which is over the budget.
	j := quick(jobOf(t, "param r = 4 in [3.999999, 4.000001]\nstate x = 0.3\nx' = r*x*(1 - x)"))
	j.Width, j.Height = tileSide, 1
	stored, computed := newViewer(t, j, compute(t, j, t.TempDir(), tiles.Shard{})), newViewer(t, j, nil)
	outlasted := 0
	for column := 120; column < tileSide; column += 9 {
		at := fmt.Sprintf("at=0/%d/100", column)
		want := spelt(answer[[]store.Value](t, stored, "pixel?"+at))
		for _, v := range []*Viewer{stored, computed} {
			pointed, clicked := spelt(answer[[]store.Value](t, v, "pixel?"+at)), answer[orbitView](t, v, "orbit?"+at)
			if pointed != want || spelt(clicked.Values) != want || clicked.Note != "" {
				t.Errorf("%s: the map has %s, the pointer %s and the panel %s %s", at, want, pointed, spelt(clicked.Values), clicked.Note)
			}
			if transient := regexp.MustCompile(`escaped.*transient_used (\d+)`).FindStringSubmatch(want); transient != nil {
				outlasted++
				if !strings.Contains(clicked.Command, "--transient "+transient[1]) || !strings.Contains(clicked.Command, "--refine 0") {
					t.Errorf("%s: %s does not repeat %s", at, clicked.Command, want)
				}
			}
		}
	}
	if outlasted == 0 {
		t.Error("no chaotic transient was outlasted")
	}
}
