package job

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dynatlas/dynatlas/internal/text/usage"
	"github.com/dynatlas/dynatlas/model"
)

// This file reads and writes settings in the spelling that flags and job files share.

// Axis is a parameter or a state, with a range. Without a Name it is the
// model's default axis, and without HasRange it has the model's range.
type Axis struct {
	Name     string
	HasRange bool
	Lo, Hi   float64
	Log      bool
}

// ParseAxis reads NAME or NAME=LO:HI. The bounds may be expressions.
func ParseAxis(text string) (Axis, error) {
	name, bounds, hasRange := strings.Cut(text, "=")
	a := Axis{Name: strings.TrimSpace(name), HasRange: hasRange}
	lo, hi, _ := strings.Cut(bounds, ":")
	if a.Name == "" || strings.Contains(name, ":") || hasRange && strings.Count(bounds, ":") != 1 {
		return a, usage.Errorf("the axis %q is not NAME or NAME=LO:HI, as in a=0:1.4", text)
	}
	if !hasRange {
		return a, nil
	}
	var err error
	if a.Lo, err = ParseNumber(lo); err == nil {
		a.Hi, err = ParseNumber(hi)
	}
	return a, err
}

// String returns what ParseAxis reads back exactly, Log aside.
func (a Axis) String() string {
	if !a.HasRange {
		return a.Name
	}
	return a.Name + "=" + FormatNumber(a.Lo) + ":" + FormatNumber(a.Hi)
}

// SetLog makes logarithmic the axes that text lists: x, y, or both with a comma between.
func (j *Job) SetLog(text string) error {
	for name := range strings.SplitSeq(text, ",") {
		switch strings.TrimSpace(name) {
		case "x":
			j.X.Log = true
		case "y":
			j.Y.Log = true
		case "xy":
			j.X.Log, j.Y.Log = true, true
		default:
			return usage.Errorf("log takes x, y or x,y, not %q", text)
		}
	}
	return nil
}

// Size counts pixels. The zero Size is the default.
type Size struct{ Width, Height int }

// ParseSize reads WxH, or N for a square.
func ParseSize(text string) (Size, error) {
	width, height, found := strings.Cut(strings.NewReplacer("X", "x", "×", "x").Replace(text), "x")
	if !found {
		height = width
	}
	var sides [2]int
	for i, side := range [...]string{width, height} {
		n, err := ParseCount(side)
		if err != nil || n < 1 {
			return Size{}, usage.Errorf("the size %q is not WIDTHxHEIGHT in whole pixels, as in 1024x768", text)
		}
		sides[i] = n
	}
	return Size{sides[0], sides[1]}, nil
}

func (s Size) String() string { return fmt.Sprintf("%dx%d", s.Width, s.Height) }

// ParseNumber reads a finite number, which may be an expression such as 2*pi.
func ParseNumber(text string) (float64, error) {
	value, err := model.Number(text)
	return value, usage.Wrap(err)
}

// ParseCount reads a whole number, which may be an expression such as 1e6 or 2^14.
func ParseCount(text string) (int, error) {
	value, err := ParseNumber(text)
	if err != nil {
		return 0, err
	}
	if value != math.Trunc(value) {
		return 0, usage.Errorf("%s is not a whole number", strings.TrimSpace(text))
	}
	const beyondAnyLimit = 1 << 53 // whoever checks the limit names it
	return int(max(-beyondAnyLimit, min(value, beyondAnyLimit))), nil
}

// ParsePositive is ParseCount for a setting in which 0 stands for the default.
func ParsePositive(text string) (int, error) {
	count, err := ParseCount(text)
	if err == nil && count < 1 {
		err = usage.Errorf("it must be at least 1")
	}
	return count, err
}

// FormatNumber returns the shortest text that ParseNumber reads back exactly.
func FormatNumber(value float64) string {
	if size := math.Abs(value); size >= 1e-4 && size < 1e15 {
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}

// ParseAssignments reads NAME=VALUE,… into values. A name may come only once.
func ParseAssignments(text string, values map[string]float64) error {
	for _, item := range splitList(text) {
		name, number, found := strings.Cut(item, "=")
		if name = strings.TrimSpace(name); !found || name == "" {
			return usage.Errorf("%q is not NAME=VALUE; write a=0.5,b=2, with a point for decimals", item)
		}
		value, err := ParseNumber(number)
		if err != nil {
			return err
		}
		if old, ok := values[name]; ok && old != value {
			return usage.Errorf("%s is given twice, as %s and as %s", name, FormatNumber(old), FormatNumber(value))
		}
		values[name] = value
	}
	return nil
}

// AddObservables appends the names in text, which has commas between them.
func (s *Setup) AddObservables(text string) error {
	for name := range strings.SplitSeq(text, ",") {
		if name = strings.TrimSpace(name); name == "" {
			return usage.Errorf("%q lacks a name", text)
		}
		s.Observe = append(s.Observe, name)
	}
	return nil
}

// splitList splits at the commas that are outside parentheses.
func splitList(text string) []string {
	var items []string
	depth, first := 0, 0
	for i, r := range text {
		switch {
		case r == '(':
			depth++
		case r == ')':
			depth--
		case r == ',' && depth == 0:
			items, first = append(items, text[first:i]), i+1
		}
	}
	return append(items, text[first:])
}
