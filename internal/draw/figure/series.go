package figure

import (
	"cmp"
	"context"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/dynatlas/dynatlas/internal/draw/plot"
	"github.com/dynatlas/dynatlas/internal/store"
)

// Member is one atlas of a series.
type Member struct {
	Store *store.Store
	Label string // such as "b = 0.3"
}

// Series draws each member's figures in its own folder, on one colour scale,
// and in dir a contact sheet of each layer, named as the layer's figure is. It
// returns the paths of the sheets. There is at least one member, and all have
// the same arrays and axes.
func Series(ctx context.Context, dir string, members []Member, o Options) ([]string, error) {
	stores := make([]*store.Store, len(members))
	for i, m := range members {
		stores[i] = m.Store
	}
	own := o
	own.Dir, own.Stem, o.NoBare = "", "", true
	return o.eachLayer(ctx, stores, func(ctx context.Context, l *Layer) ([]string, error) {
		for _, s := range stores {
			if o.Dir != "" { // only the sheet is wanted
				break
			}
			if _, err := l.Draw(ctx, s, own); err != nil {
				return nil, err
			}
		}
		sheet, err := o.contactSheet(ctx, l, members)
		if err != nil {
			return nil, err
		}
		stem := filepath.Join(cmp.Or(o.Dir, dir), cmp.Or(o.Stem, l.Name))
		return o.Paths(stem), o.save(sheet, stem)
	})
}

func (o Options) contactSheet(ctx context.Context, l *Layer, members []Member) (*plot.Figure, error) {
	const sheetWidth, leastFrame = 5.4 * vg.Inch, 0.36 * vg.Inch
	f := &plot.Figure{Columns: int(math.Ceil(math.Sqrt(float64(len(members))))), SharedX: true, SharedY: true}
	if len(members) == 3 {
		f.Columns = 3
	}
	f.FrameWidth = min(max(sheetWidth/vg.Length(f.Columns), leastFrame), plot.DefaultFrame)
	width := o.Style.Dots(f.FrameWidth*vg.Length(f.Columns)) / f.Columns

	common := members[0].Store.Spec
	aspect, _ := frameOf(&common)
	counts := make([]int64, len(l.Palette))
	for _, m := range members {
		r, err := l.render(ctx, m.Store, rasterSize(max(width, 1), aspect), nil)
		if err != nil {
			return nil, err
		}
		for code, count := range r.Counts {
			counts[code] += count
		}
		panel := o.panel(&m.Store.Spec, r)
		own, err := l.For(m.Store)
		if err != nil {
			return nil, err
		}
		panel.Title, panel.Marks = m.Label, own.Marks
		f.Panels = append(f.Panels, panel)
		common.Parameters, common.Start = shared(common.Parameters, m.Store.Parameters), shared(common.Start, m.Store.Start)
	}
	f.Key, f.Caption = l.Key(counts), captionOf(&common)+pendingNote(counts, int64(len(members))*common.Pixels())
	return f, nil
}

func shared(a, b []store.Value) []store.Value {
	return slices.DeleteFunc(slices.Clone(a), func(v store.Value) bool { return !slices.Contains(b, v) })
}
