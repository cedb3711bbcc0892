package atlas_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/model"
)

// halving computes two pixels of a map whose exponent is log a.
func halving(dir string) *atlas.Result {
	m, err := model.Parse("halving", []byte("param a = 0.5 in [0, 1]\nstate x = 1\nx' = a*x"))
	if err != nil {
		log.Fatal(err)
	}
	result, err := atlas.Run(context.Background(), atlas.Job{Model: m, Width: 2, Height: 1}, dir, atlas.Options{Backend: "cpu", NoFigures: true})
	if err != nil {
		log.Fatal(err)
	}
	return result
}

func ExamplePlot() {
	dir, remove := temporaryFolder()
	defer remove()
	halving(dir)

	o := atlas.PlotOptions{Layers: []string{"lyapunov"}, Range: &atlas.Range{Lo: -2, Hi: 0}, Formats: []string{"svg"}}
	o.Width = "85mm"
	drawn, err := atlas.Plot(context.Background(), dir, o)
	if err != nil {
		log.Fatal(err)
	}
	for _, path := range drawn.Figures {
		fmt.Println(filepath.Base(path))
	}
	// Output:
	// lyapunov.svg
	// lyapunov_bare.png
}

func ExampleResult_Export() {
	dir, remove := temporaryFolder()
	defer remove()

	var text strings.Builder
	if _, err := halving(dir).Export(context.Background(), atlas.ExportOptions{To: &text}); err != nil {
		log.Fatal(err)
	}
	for line := range strings.Lines(text.String()) {
		fmt.Println(strings.Split(line, ",")[:4])
	}
	// Output:
	// [a row class period]
	// [0.25 0.5 periodic 1]
	// [0.75 0.5 periodic 1]
}

func TestPlotAndExportRefuseBadOptionsAndKeepOtherFiles(t *testing.T) {
	dir := t.TempDir()
	result, taken := halving(dir), filepath.Join(t.TempDir(), "mine.svg")
	if err := os.WriteFile(taken, []byte("mine"), 0o666); err != nil {
		t.Fatal(err)
	}
	for want, o := range map[string]atlas.PlotOptions{
		"low to high":       {Range: &atlas.Range{Lo: 1, Hi: 1}},
		`not "gif"`:         {Formats: []string{"gif"}},
		"unknown name":      {Layers: []string{"nothing"}},
		"has no curves yet": {Curves: true},
		"with a unit":       {Page: atlas.Page{Width: "8"}},
		"is one figure":     {Output: taken, Layers: []string{"period", "class"}},
		"mine.svg exists":   {Output: taken},
	} {
		if _, err := atlas.Plot(t.Context(), dir, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Plot fails with %v, want %q", err, want)
		}
	}
	for want, o := range map[string]atlas.ExportOptions{
		`not "xls"`:          {File: taken, Format: "xls"},
		"the name of a file": {},
		"mine.svg exists":    {File: taken},
	} {
		if _, err := result.Export(t.Context(), o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Export fails with %v, want %q", err, want)
		}
	}
	if text, _ := os.ReadFile(taken); string(text) != "mine" {
		t.Errorf("the file now holds %.20q", text)
	}
}

func TestLettersThatTheFontLacksAreWarnedOfOnce(t *testing.T) {
	var notes []string
	o := atlas.Options{Backend: "cpu", Note: func(text string) {
		if strings.Contains(text, "font") {
			notes = append(notes, text)
		}
	}}
	want := func(name, letters string, err error) {
		t.Helper()
		if got := strings.Join(notes, "\n"); err != nil || len(notes) != min(len(letters), 1) || !strings.Contains(got, letters) {
			t.Errorf("%s: the warnings are %q (%v), want %s", name, got, err, letters)
		}
		notes = nil
	}
	dir, svg := t.TempDir(), []string{"svg"}
	halving(dir)
	for letters, plot := range map[string]atlas.PlotOptions{
		"":                {Title: "λ₁ ≤ 10⁻³, Größе\tℎ", XLabel: "e\u0301"},
		"lacks '相', '图';": {Title: "相图 相"},
		"lacks '😀';":      {XLabel: "a 😀"},
		`lacks '\x1b';`:   {YLabel: "\x1b"},
	} {
		plot.Options, plot.Formats = o, svg
		_, err := atlas.Plot(t.Context(), dir, plot)
		want("Plot", letters, err)
	}

	m, err := model.Parse("named", []byte("param 率 = 0.5 in [0, 1]\nstate x = 1\nx' = 率*x"))
	if err != nil {
		t.Fatal(err)
	}
	j := atlas.Job{Model: m, Width: 2, Height: 1}
	_, err = atlas.Run(t.Context(), j, t.TempDir(), o)
	want("Run", "'率'", err)
	_, err = atlas.Diagram(t.Context(), j, atlas.DiagramOptions{Options: o, Output: atlas.Output{Dir: t.TempDir(), Formats: svg, Title: "图"}})
	want("Diagram", "'图', '率'", err)
	_, err = atlas.Orbit(t.Context(), j, atlas.OrbitOptions{Options: o, Output: atlas.Output{Dir: t.TempDir(), Formats: svg}})
	want("Orbit", "'率'", err)
}
