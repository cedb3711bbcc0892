package job

import (
	"bytes"
	"errors"
	"fmt"
	"io"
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

// IsGenerated reports whether dynatlas wrote the job file that holds text.
func IsGenerated(text []byte) bool {
	head := make([]byte, len(generatedMark))
	_, err := io.ReadFull(textfile.NewReader(bytes.NewReader(text)), head)
	return err == nil && string(head) == generatedMark
}

// Write writes j as a job file that needs no other file.
func (j Job) Write(w io.Writer) error {
	text := []byte(generatedMark + " \"dynatlas run\" on this file resumes or reproduces the result.\n")
	var tables []byte // TOML gives a table every line below it, so they come last
	var failure error
	add := func(key string, value any) {
		var line bytes.Buffer
		encoder := toml.NewEncoder(&line)
		encoder.Indent = ""
		failure = errors.Join(failure, encoder.Encode(map[string]any{key: value}))
		if bytes.HasPrefix(line.Bytes(), []byte("[")) {
			tables = fmt.Appendf(tables, "\n%s", &line)
		} else {
			text = append(text, line.Bytes()...)
		}
	}
	add("command", j.Command())
	add("method-version", orbit.MethodVersion)
	add("model", strings.ToValidUTF8(j.Model.Name(), "?"))
	for _, s := range Settings(atlases...) {
		if v := s.value(&j); v.text != "" {
			add(s.Name, v.data)
		}
	}
	add("model-text", verbatim(j.Model.Text()))
	_, err := w.Write(append(text, tables...))
	return errors.Join(failure, err)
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
