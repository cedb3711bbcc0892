package job

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/dynatlas/dynatlas/internal/text/suggest"
	"github.com/dynatlas/dynatlas/internal/text/textfile"
	"github.com/dynatlas/dynatlas/internal/text/usage"
	"github.com/dynatlas/dynatlas/model"
)

const (
	// maxFileBytes leaves room for the largest model, with every character escaped.
	maxFileBytes = 8 << 20
	// maxStructure bounds the brackets, braces and dots outside strings. The TOML
	// parser's time and stack grow without limit as those nest.
	maxStructure = 3000
)

// File is a job as a file gave it.
type File struct {
	Job
	MethodVersion int  // of the dynatlas that wrote the file; 0 if not given
	Generated     bool // dynatlas wrote it, into the folder of a result
}

// ReadFile reads a job file. A model file that it names is found from the job's folder.
func ReadFile(path string) (File, error) {
	file, err := os.Open(path)
	if err != nil {
		return File{}, usage.Errorf("cannot read the job: %w", err)
	}
	defer func() { _ = file.Close() }() // it was only read
	return parseFile(path, file)
}

// Parse is ReadFile for a file that holds text.
func Parse(path string, text []byte) (File, error) { return parseFile(path, bytes.NewReader(text)) }

func parseFile(path string, file io.Reader) (File, error) {
	f, err := read(file, func(name string) (*model.Model, error) {
		if slices.Contains(model.Builtins(), name) || filepath.IsAbs(name) {
			return model.Load(name)
		}
		if name == "-" {
			return nil, errors.New("a job cannot take its model from standard input")
		}
		return model.Load(filepath.Join(filepath.Dir(path), name))
	})
	if err != nil {
		return File{}, usage.Errorf("%s: %w", path, err)
	}
	return f, nil
}

func read(r io.Reader, load func(name string) (*model.Model, error)) (File, error) {
	data, err := io.ReadAll(io.LimitReader(textfile.NewReader(r), maxFileBytes+1))
	if err != nil {
		return File{}, err
	}
	text := string(data)
	if len(text) > maxFileBytes {
		return File{}, errors.New("a job file may have 8 MB at most, and its model 1 MB")
	}
	if structure(text) > maxStructure {
		return File{}, fmt.Errorf("it is nested too deeply, or lists too many values; a series has a limit of %d", MaxSeries)
	}
	var table map[string]any
	if _, err = toml.Decode(text, &table); err != nil { // text from a web page has non-breaking spaces
		table = nil
		_, err = toml.Decode(strings.ReplaceAll(text, "\u00a0", " "), &table)
	}
	if syntax, ok := errors.AsType[toml.ParseError](err); ok {
		return File{}, fmt.Errorf("line %d: %s (a job file is TOML: text needs quotes, as in size = \"512x512\")", syntax.Position.Line, syntax.Message)
	} else if err != nil {
		return File{}, err
	}

	f := File{Generated: strings.HasPrefix(text, generatedMark)}
	var modelName, modelText string
	keys := map[string]value{
		"command":        commandValue(&f.Job),
		"method-version": countValue(&f.MethodVersion, ParseCount),
		"model":          wordValue(&modelName),
		"model-text":     wordValue(&modelText),
	}
	for _, s := range Settings(atlases...) {
		keys[s.Name] = s.value(&f.Job)
	}
	names := slices.Sorted(maps.Keys(keys))
	for _, key := range slices.Sorted(maps.Keys(table)) {
		if v, ok := keys[key]; !ok {
			return File{}, fmt.Errorf("unknown key %q%s", key, cmp.Or(suggest.Hint(key, names), "; the keys are "+strings.Join(names, ", ")))
		} else if err := v.decode(table[key]); err != nil {
			return File{}, fmt.Errorf("%s: %w", key, err)
		}
	}
	switch {
	case modelText != "":
		if f.Generated {
			modelText = StoredModel(modelText, f.MethodVersion)
		}
		f.Model, err = model.Parse(cmp.Or(modelName, "model"), []byte(modelText))
	case strings.Contains(modelName, "\n"):
		err = errors.New("model names a built-in or a file; give the model's own text as model-text")
	case modelName != "":
		f.Model, err = load(modelName)
	default:
		err = errors.New(`the job has no model; add model = "NAME" for a built-in or a file`)
	}
	if err != nil {
		return File{}, err
	}
	return f, f.checkTables(names)
}

// stringsAndComments matches what TOML does not look into.
var stringsAndComments = regexp.MustCompile(`(?s)'''.*?'{3,5}|"""(?:\\.|[^\\])*?"{3,5}|'[^'\n]*'|"(?:\\.|[^"\\\n])*"|#[^\n]*`)

func structure(text string) int {
	count := func(text string) int {
		return strings.Count(text, "[") + strings.Count(text, "{") + strings.Count(text, ".")
	}
	if all := count(text); all <= maxStructure {
		return all
	}
	return count(stringsAndComments.ReplaceAllLiteralString(text, ""))
}

// checkTables catches a key of the job that TOML took for part of the table above it.
func (f *File) checkTables(keys []string) error {
	for _, key := range keys {
		_, inSet := f.Set[key]
		_, inStart := f.Start[key]
		if _, err := f.Model.Lookup(key); err != nil && (inSet || inStart) {
			return fmt.Errorf("%w; if you mean the job's own %s, move that line above the first [table]", err, key)
		}
	}
	return nil
}
