package job

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/internal/text/usage"
	"github.com/dynatlas/dynatlas/model"
)

var validJobs = []string{
	"model\u00a0=\u00a0\"henon\"",
	`model = "henon"`,
	`model = "henon"
	x = "a=1/3:pi/2"
	y = "y"
	log = "x"
	size = [30, 20]
	transient = 0
	steps = 1e4
	max-period = "2^7"
	escape = 1e300
	precision = 32
	observe = ["x", "y"]
	sweep = "left"
	set = {b = 1e-320}
	start = "x=-0.1"`,
	"command = 'basins'\nmodel = 'henon'\nbox = 4\nsize = 64\n[series]\na = [1, 1.1, '6/5']",
	"model-text = \"\"\"\n# it's '''β''' \\u001b \\\\\nparam β = 1 in [0, 2]\nstate x = 1 in [0, 1]\nstate y = 1 in [0, 1]\ny' = y\nx' = β*x # x'\"\"\"\nstarts = 3",
	"model = 'a \"b\"'\nmodel-text = '''\nparam β = 1\nparam c = 1 in [0, 1]\nstate x = 1 in [0, 1]\nx' = β*x'''\nset.beta = 0.1",
}

func readText(text string) (File, error) { return read(strings.NewReader(text), model.Builtin) }

// checkRoundTrip checks that the job file written for a plan gives that plan again.
func checkRoundTrip(t *testing.T, plan *Plan) {
	t.Helper()
	var text bytes.Buffer
	if err := plan.Job.Write(&text); err != nil {
		t.Fatal(err)
	}
	file, err := readText(text.String())
	if err != nil || !file.Generated {
		t.Fatalf("%v, on reading:\n%s", err, &text)
	}
	fromFile, err := file.Resolve()
	if err != nil {
		t.Fatalf("%v, in:\n%s", err, &text)
	}
	spec := plan.Spec()
	fromSpec, err := FromSpec(&spec)
	if err != nil {
		t.Fatal(err)
	}
	for _, again := range []*Plan{fromFile, fromSpec} {
		if differences := spec.Differences(again.Spec()); len(differences) > 0 {
			t.Errorf("%v, in:\n%s", differences, &text)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range validJobs {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := readText(text)
		if err != nil {
			return
		}
		plans, err := file.Plans()
		if err != nil {
			if !usage.Is(err) {
				t.Errorf("%v is no usage error", err)
			}
			return
		}
		checkRoundTrip(t, plans[0])
	})
}

func TestValidJobsAreRead(t *testing.T) {
	for _, text := range validJobs {
		file, err := readText(text)
		if err == nil {
			_, err = file.Plans()
		}
		if err != nil {
			t.Errorf("%v, in:\n%s", err, text)
		}
	}
}

func TestBadJobsAreExplained(t *testing.T) {
	const henon = "model = 'henon'\n"
	for _, test := range []struct{ text, want string }{
		{"", "has no model"},
		{henon + "max_period = 3", `unknown key "max_period"; did you mean max-period?`},
		{henon + "colour = 3", "the keys are box, command"},
		{henon + "size = 512x512", "line 2"},
		{henon + "steps = 1.5", "steps: 1.5 is not a whole number"},
		{henon + "steps = true", "steps: it takes one number"},
		{henon + "steps = 0", "at least 1"},
		{henon + "steps = 1_000_000_001", "limit of 10^9"},
		{henon + "max-period = 4097", "limit of 1 to 4096"},
		{henon + "size = '1048577x1'", "limit of 1 to 1048576"},
		{henon + "[set]\na = nan", "set: a: NaN is not a finite number"},
		{henon + "[set]\na = 1\nsteps = 5", "move that line above"},
		{henon + "[set]\nx = 1", "--start"},
		{henon + "x = 'a=2:1'", "write a=1:2"},
		{henon + "x = 'a=0:0.1:1'", "not NAME or NAME=LO:HI"},
		{henon + "x = 'b'\nlog = 'x'", "must be positive"},
		{henon + "x = 'a'\ny = 'a'", "both axes"},
		{henon + "x = 'x'\nsweep = 'right'", "needs a parameter along"},
		{henon + "command = 'basins'\nx = 'a'", "axes of basins are states"},
		{henon + "observe = 'rotation'", "no angle"},
		{henon + "series.a = [1, 1]", "lists 1 twice"},
		{henon + "series.a = []", "is not NAME=VALUE,VALUE"},
		{henon + "x = 'a'\nseries.a = [1]", "makes the series"},
		{henon + "x = " + strings.Repeat("[", 1<<20), "nested too deeply"},
		{henon + strings.Repeat("a.", 1<<20) + "a = 1", "nested too deeply"},
		{"model = 'markus'\nsteps = 500_000_001", "forcing cycles of 2 steps"},
		{"model-text = '''\nstate x = 1\nx' = y\n'''", "model:2:6"},
	} {
		file, err := readText(test.text)
		if err == nil {
			_, err = file.Plans()
		}
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%.80q gives %v, want %q", test.text, err, test.want)
		}
	}
}

func TestModelFileIsFoundFromTheJob(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"mine.map": "state q = 1\nq' = q/2",
		"job.toml": "\uFEFFmodel = 'mine.map'\r\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	file, err := ReadFile(filepath.Join(dir, "job.toml"))
	if err != nil || file.Model.States()[0] != "q" || file.Generated {
		t.Errorf("ReadFile = %+v, %v", file, err)
	}
}
