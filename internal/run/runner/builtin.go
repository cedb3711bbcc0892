package runner

import (
	"crypto/sha256"
	_ "embed" // for releasedModels
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/model"
)

//go:embed released_models.txt
var releasedModels string

// releaseLine is the line that sha256sum prints for the file of a built-in model.
func releaseLine(name, text string) string {
	return fmt.Sprintf("%x  %s.map\n", sha256.Sum256([]byte(text)), name)
}

// earlierText returns the model of the result in dir, if m is a built-in model and
// that is its text from an earlier release. The same command then means the same job,
// although the text has changed. A user's file of the same name does not pass.
func earlierText(m *model.Model, dir string) *model.Model {
	if m == nil || !slices.Contains(model.Builtins(), m.Name()) {
		return nil
	}
	if builtin, err := model.Load(m.Name()); err != nil || builtin.Text() != m.Text() {
		return nil
	}
	if series, isSeries := SeriesIn(dir); isSeries {
		dir = filepath.Join(dir, series.Folder(0))
	}
	s, err := store.Open(dir)
	if err != nil || s.Model == m.Text() || !strings.Contains(releasedModels, releaseLine(m.Name(), s.Model)) {
		return nil
	}
	earlier, _ := model.Parse(m.Name(), []byte(s.Model)) // if it fails, the texts are reported to differ
	return earlier
}
