package job

import (
	"bytes"
	"io"
	"os"
	"strings"
	"unicode"

	"github.com/BurntSushi/toml"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/text/textfile"
)

// FileName is the name of the job file in a result's folder.
const FileName = "job.toml"

// generatedMark starts every job file that dynatlas writes.
const generatedMark = "# Written by dynatlas."

// IsGenerated reports whether dynatlas wrote the job file at path.
func IsGenerated(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // it was only read
	head := make([]byte, len(generatedMark))
	_, err = io.ReadFull(textfile.NewReader(file), head)
	return err == nil && string(head) == generatedMark
}

// Write writes j as a job file that needs no other file.
func (j Job) Write(w io.Writer) error {
	file := struct {
		Command       string               `toml:"command"`
		MethodVersion int                  `toml:"method-version"`
		Model         string               `toml:"model"`
		X             string               `toml:"x,omitempty"`
		Y             string               `toml:"y,omitempty"`
		Log           []string             `toml:"log,omitempty"`
		Size          string               `toml:"size,omitempty"`
		Transient     *int                 `toml:"transient"`
		Steps         *int                 `toml:"steps"`
		MaxPeriod     *int                 `toml:"max-period"`
		Escape        *float64             `toml:"escape"`
		Precision     int                  `toml:"precision,omitzero"`
		Observe       []string             `toml:"observe,omitempty"`
		Sweep         Sweep                `toml:"sweep,omitempty"`
		Starts        int                  `toml:"starts,omitzero"`
		Box           int                  `toml:"box,omitzero"`
		Seed          int                  `toml:"seed,omitzero"`
		Shade         bool                 `toml:"shade,omitempty"`
		ModelText     verbatim             `toml:"model-text"`
		Set           map[string]float64   `toml:"set,omitempty"`
		Start         map[string]float64   `toml:"start,omitempty"`
		Series        map[string][]float64 `toml:"series,omitempty"`
	}{
		Command: j.Command, MethodVersion: orbit.MethodVersion,
		Model: strings.ToValidUTF8(j.Model.Name(), "?"), ModelText: verbatim(j.Model.Text()),
		X: j.X.String(), Y: j.Y.String(),
		Transient: j.Transient, Steps: j.Steps, MaxPeriod: j.MaxPeriod, Escape: j.Escape, Precision: j.Precision,
		Observe: j.Observe, Sweep: j.Sweep, Starts: j.Starts, Box: j.Box, Seed: j.Seed, Shade: j.Shade, Set: j.Set, Start: j.Start,
	}
	if j.X.Log {
		file.Log = append(file.Log, "x")
	}
	if j.Y.Log {
		file.Log = append(file.Log, "y")
	}
	if j.Size != (Size{}) {
		file.Size = j.Size.String()
	}
	if j.Series != nil {
		file.Series = map[string][]float64{j.Series.Name: j.Series.Values}
	}
	if _, err := io.WriteString(w, generatedMark+" \"dynatlas run\" on this file resumes or reproduces the result.\n"); err != nil {
		return err
	}
	encoder := toml.NewEncoder(w)
	encoder.Indent = ""
	return encoder.Encode(file)
}

// verbatim is text that a job file shows line by line, where TOML allows that.
type verbatim string

// MarshalTOML implements toml.Marshaler.
func (v verbatim) MarshalTOML() ([]byte, error) {
	text := string(v)
	needsEscape := func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' }
	if strings.Contains(text+"'", "'''") || strings.ContainsFunc(text, needsEscape) {
		quoted, err := toml.Marshal(text)
		return bytes.TrimSpace(quoted), err
	}
	return []byte("'''\n" + text + "'''"), nil
}
