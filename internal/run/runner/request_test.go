package runner

import (
	"testing"

	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
)

func TestAutoIsToldWhatIsLeftAndWhoBegan(t *testing.T) {
	j, o := linearJob(t), optionsIn(t.TempDir())
	j.Width, j.Height = 512, 256 // two tiles
	j.Transient, j.Steps, j.Refine = new(1), new(1), new(0)
	o.Shard = tiles.Shard{Index: 0, Count: 2}
	wantRun(t, j, o, 256*256, 0)

	o.Shard = tiles.Shard{}
	r, err := newRun(j, o)
	must(t, err)
	must(t, r.inspect(t.Context()))
	request, err := r.request()
	must(t, err)
	if w := request.Work; w.Orbits != 256*256 || w.InTurn != 1 || w.Programs != 1 {
		t.Errorf("the work is %+v", w)
	}
	if earlier := request.Earlier; len(earlier) != 1 || earlier[0].Backend != engine.CPU || !earlier[0].Exact {
		t.Errorf("the earlier devices are %+v", earlier)
	}
}
