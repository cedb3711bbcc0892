package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/internal/analysis/curves"
	"github.com/dynatlas/dynatlas/internal/draw/figure"
	"github.com/dynatlas/dynatlas/internal/draw/plot"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/run/runner"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
	"github.com/dynatlas/dynatlas/model"
)

func init() {
	register(command{
		name:    "plot",
		args:    "DIR",
		summary: "draw a result's figures again, or another layer",
		about: "A layer is period, lyapunov, class, kaplan_yorke, a stored array, or an expression\n" +
			"of the arrays and the axes. An expression's figure is named layer.png.",
		examples: []string{
			"dynatlas plot henon --format pdf,svg",
			"dynatlas plot henon --layer \"lyapunov1 + lyapunov2\"",
			"dynatlas plot henon --layer lyapunov --range -0.5:0.5 --width 85mm --dpi 600 -o figure2.png",
		},
		define: func(flags *pflag.FlagSet) action {
			var p plotRequest
			p.define(flags)
			return func(ctx context.Context, c *console, args []string) error { return p.run(ctx, c, args[0]) }
		},
	})
}

type plotRequest struct {
	figure.Options
	page   plot.Page
	output string
	force  bool

	overlay bool        // --curves
	curves  *curves.Set // to draw in a figure of their own
}

func (p *plotRequest) define(flags *pflag.FlagSet) {
	flags.Func("layer", "draw only this `LAYER`, or expression (repeatable)", func(text string) error {
		if text = strings.TrimSpace(text); !slices.Contains(p.Layers, text) {
			p.Layers = append(p.Layers, text)
		}
		return nil
	})
	flags.Func("range", "the colour scale, as `LO:HI` (with no --layer, that of the exponent)", func(text string) error {
		within, err := parseRange(text)
		p.Range = (*figure.Range)(within)
		return err
	})
	flags.Func("format", "`FORMATS`: png (the default), pdf, svg, or several with commas", func(text string) error {
		for format := range strings.SplitSeq(strings.ToLower(text), ",") {
			if format = strings.TrimSpace(format); !slices.Contains(plot.Formats, format) {
				return errors.New("a figure is png, pdf or svg")
			} else if !slices.Contains(p.Formats, format) {
				p.Formats = append(p.Formats, format)
			}
		}
		return nil
	})
	flags.BoolVar(&p.overlay, "curves", false, "draw the atlas's bifurcation curves over each layer")
	flags.StringVar(&p.Title, "title", "", "`TEXT` above the figure")
	flags.StringVar(&p.XLabel, "xlabel", "", "`TEXT` for the x axis (default: its name)")
	flags.StringVar(&p.YLabel, "ylabel", "", "`TEXT` for the y axis (default: its name)")
	flags.BoolVar(&p.NoCaption, "no-caption", false, "leave out the caption")
	flags.StringVar(&p.page.Size, "size", "", "of the whole figure, as `WxH` in mm, cm, in, pt or px, such as 85x70mm")
	flags.StringVar(&p.page.Width, "width", "", "the `LENGTH` alone, such as 3.4in; the height follows")
	flags.StringVar(&p.page.Height, "height", "", "the `LENGTH` alone; the width follows")
	positiveFlag(flags, "dpi", "`N` dots an inch (default 300)", &p.page.DPI)
	flags.Float64Var(&p.page.FontSize, "font-size", 8, "of the labels, in `POINTS`")
	flags.StringVarP(&p.output, "output", "o", "", "another folder, or for one figure a `FILE` (default: DIR)")
	flags.BoolVar(&p.force, "force", false, "replace files that exist where -o points")
}

func parseRange(text string) (*atlas.Range, error) {
	loText, hiText, ok := strings.Cut(text, ":")
	if !ok {
		return nil, errors.New("write it as LO:HI, such as -0.5:0.5")
	}
	lo, loErr := job.ParseNumber(loText)
	hi, hiErr := job.ParseNumber(hiText)
	if err := cmp.Or(loErr, hiErr); err != nil {
		return nil, err
	}
	if !(lo < hi) || math.IsInf(hi-lo, 0) {
		return nil, errors.New("it must run from low to high, and be finite")
	}
	return &atlas.Range{Lo: lo, Hi: hi}, nil
}

func (p *plotRequest) run(ctx context.Context, c *console, dir string) (err error) {
	if p.Style, err = p.page.Style(); err != nil {
		return usage.Wrap(err)
	}
	members, isSeries, err := openMembers(dir)
	if err != nil {
		return err
	}
	if err := p.chooseCurves(members[0].Store, isSeries); err != nil {
		return err
	}
	if err := p.chooseFiles(&members[0].Store.Spec, dir); err != nil {
		return err
	}
	for i, m := range members {
		if members[i].Store, _, err = soundPart(ctx, c, m.Store); err != nil {
			return err
		}
	}
	meter := c.progress("drawing")
	p.Progress = meter.update
	var paths []string
	if isSeries {
		paths, err = figure.Series(ctx, dir, members, p.Options)
	} else {
		paths, err = figure.Atlas(ctx, members[0].Store, p.Options)
	}
	if err == nil {
		paths, err = p.drawCurves(ctx, members[0].Store, paths)
	}
	meter.close()
	if errors.Is(err, plot.ErrSize) {
		return usage.Wrap(err)
	} else if err != nil {
		return err
	}
	return c.result(object{{"figures", paths}}, func(w io.Writer) { fmt.Fprintln(w, strings.Join(paths, "\n")) })
}

// openMembers opens the atlas in dir, or those of the series there that have begun.
func openMembers(dir string) (members []figure.Member, isSeries bool, err error) {
	series, isSeries := runner.SeriesIn(dir)
	if !isSeries {
		s, err := openStore(dir)
		return []figure.Member{{Store: s}}, false, err
	}
	for i := range series.Values {
		s, err := openStore(filepath.Join(dir, series.Folder(i)))
		if err == nil {
			members = append(members, figure.Member{Store: s, Label: series.Label(i)})
		} else if !errors.Is(err, store.ErrNoStore) || len(members) == 0 && i == len(series.Values)-1 {
			return nil, true, err
		}
	}
	return members, true, nil
}

// chooseFiles checks the layers and applies -o. Within the result's folder the
// figures' names are ours to overwrite, and elsewhere they are not.
func (p *plotRequest) chooseFiles(spec *store.Spec, dir string) error {
	format := extensionOf(p.output)
	isFile := slices.Contains(plot.Formats, format)
	if isFile && p.Layers == nil {
		p.Layers = figure.LayerNames(spec)[:1]
		if p.Range != nil {
			p.Layers = []string{figure.LyapunovLayer}
		}
	}
	stems, err := p.Stems(spec)
	if _, ok := errors.AsType[*model.Error](err); ok {
		err = fmt.Errorf("--layer: %w", err)
	}
	if err != nil || p.output == "" || filepath.Clean(p.output) == filepath.Clean(dir) {
		return usage.Wrap(err)
	}
	p.Dir = p.output
	if p.curves != nil {
		stems = append(stems, figure.CurvesStem)
	}
	if isFile {
		if len(stems) > 1 || p.Formats != nil && !slices.Equal(p.Formats, []string{format}) {
			return usage.Errorf("%s is one figure in one format; for several, give -o a folder", p.output)
		}
		extension := filepath.Ext(p.output)
		p.Dir, p.Stem = filepath.Dir(p.output), strings.TrimSuffix(filepath.Base(p.output), extension)
		p.Formats, p.NoBare, stems = []string{extension[1:]}, true, []string{p.Stem}
	}
	for _, stem := range stems {
		for _, path := range p.Paths(filepath.Join(p.Dir, stem)) {
			if _, err := os.Lstat(path); err == nil && !p.force {
				return usage.Errorf("%s exists; choose another place, or replace it with --force", path)
			}
		}
	}
	return nil
}
