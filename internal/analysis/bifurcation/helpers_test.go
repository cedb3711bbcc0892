package bifurcation

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/model"
)

// subject is a model with some of its values set.
type subject struct {
	Map
	model *model.Model
}

// load takes the name of a built-in, a file of testdata, or a model's text with "; " between lines.
func load(t *testing.T, source string, set map[string]float64) subject {
	t.Helper()
	m, err := model.Builtin(source)
	if strings.HasSuffix(source, ".map") {
		m, err = model.Load(filepath.Join("testdata", source))
	} else if strings.Contains(source, "=") {
		m, err = model.Parse("test", []byte(strings.ReplaceAll(source, "; ", "\n")))
	}
	if err != nil {
		t.Fatal(err)
	}
	s := subject{Map{m.System(), map[syntax.Var]float64{}}, m}
	for name, value := range set {
		s.Fixed[s.variable(t, name)] = value
	}
	return s
}

func (s subject) variable(t *testing.T, name string) syntax.Var {
	t.Helper()
	v, err := s.model.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// axis reads NAME=LO:HI.
func (s subject) axis(t *testing.T, text string) Axis {
	t.Helper()
	name, span, _ := strings.Cut(text, "=")
	a := Axis{Var: s.variable(t, name)}
	if _, err := fmt.Sscanf(span, "%g:%g", &a.Lo, &a.Hi); err != nil {
		t.Fatal(err)
	}
	return a
}

func listing(all []Bifurcation) string {
	var text strings.Builder
	for _, b := range all {
		fmt.Fprintf(&text, "\n\t%s, period %d, at %.12g, point %.6g, %.6g %s %s",
			b.Type, b.Period, b.Value, b.Point, b.Coefficient, b.Criticality, b.Remark)
	}
	return text.String()
}

// slow leaves a test out of the short run.
func slow(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("slow")
	}
}
