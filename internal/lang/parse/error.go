package parse

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Error is a fault in a model or an expression.
type Error struct {
	File    string // "" for an expression that stands alone
	Line    int    // from 1; 0 if the fault has no one place
	Column  int    // from 1, in characters
	Message string
	Source  string // the text of that line
}

// Error returns "file:line:column: message", and under it the line with a caret.
func (e *Error) Error() string {
	switch {
	case e.Line == 0:
		return e.File + ": " + e.Message
	case e.File == "":
		return e.Message + e.excerpt()
	}
	return fmt.Sprintf("%s:%d:%d: %s%s", e.File, e.Line, e.Column, e.Message, e.excerpt())
}

// ErrorList holds two or more faults, in the order of their places.
type ErrorList []*Error

// Error returns the text of each fault, one under another.
func (list ErrorList) Error() string { return errors.Join(list.Unwrap()...).Error() }

// Unwrap returns the faults, so that errors.As finds the first.
func (list ErrorList) Unwrap() (all []error) {
	for _, e := range list {
		all = append(all, e)
	}
	return all
}

// excerptReach is how many characters are shown on each side of the caret.
const excerptReach = 70

func (e *Error) excerpt() string {
	if strings.TrimSpace(e.Source) == "" {
		return ""
	}
	line := []rune(e.Source)
	caret := min(max(e.Column-1, 0), len(line))
	if len(line) > caret+excerptReach {
		line = append(line[:caret+excerptReach], '…')
	}
	if caret > excerptReach {
		line, caret = line[caret-excerptReach:], excerptReach
		line[0] = '…'
	}
	for i, r := range line {
		if !unicode.IsPrint(r) {
			line[i] = ' ' // a tab would move the caret, and an escape would reach the terminal
		}
	}
	return fmt.Sprintf("\n    %s\n    %*s", string(line), caret+1, "^")
}

// source is text being parsed. Places in it are byte offsets.
type source struct {
	file, text string
	faults     ErrorList
}

// errorf records a fault at offset, unless one is known there.
func (s *source) errorf(offset int, format string, args ...any) {
	if len(s.faults) > maxErrors {
		return
	}
	start := strings.LastIndexByte(s.text[:offset], '\n') + 1
	line, _, _ := strings.Cut(s.text[start:], "\n")
	e := &Error{
		File:    s.file,
		Line:    s.line(offset),
		Column:  utf8.RuneCountInString(s.text[start:offset]) + 1,
		Message: fmt.Sprintf(format, args...),
		Source:  line,
	}
	if !slices.ContainsFunc(s.faults, func(o *Error) bool { return o.Line == e.Line && o.Column == e.Column }) {
		s.faults = append(s.faults, e)
	}
}

// err returns nil, the one fault, or the list of them.
func (s *source) err() error {
	slices.SortFunc(s.faults, func(a, b *Error) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
	switch n := len(s.faults); {
	case n == 0:
		return nil
	case n == 1:
		return s.faults[0]
	case n > maxErrors:
		return append(s.faults[:maxErrors], &Error{File: cmp.Or(s.file, "expression"), Message: "too many errors to list"})
	}
	return s.faults
}

func (s *source) line(offset int) int { return strings.Count(s.text[:offset], "\n") + 1 }

// quote returns the text between two offsets on one short line, for a message.
func (s *source) quote(start, end int) string {
	return clip(strings.Join(strings.Fields(s.text[start:max(start, end)]), " "))
}

func clip(text string) string {
	const longest = 60
	if runes := []rune(text); len(runes) > longest {
		return string(runes[:longest/2]) + "…" + string(runes[len(runes)-longest/2:])
	}
	return text
}
