package viewer

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/internal/job"
)

func TestTheViewsCommandKeepsEverySetting(t *testing.T) {
	for want, change := range map[string]func(*job.Job){
		" --starts 3 --seed 7 ": func(j *job.Job) { j.Starts, j.Seed, j.Y, j.Height = 3, 7, job.Axis{Name: "shift", Hi: 1}, 4 },
		" --box 2 --shade ":     func(j *job.Job) { j.Basins, j.Box, j.Shade = true, 2, true },
	} {
		j := jobOf(t, flipping)
		change(&j)
		var got viewFacts
		must(t, json.NewDecoder(newViewer(t, j, nil).ask(t, "command?width=300&height=200").Body).Decode(&got))
		if !strings.Contains(got.Command, want) {
			t.Errorf("%q lacks%s", got.Command, want)
		}
	}
}
