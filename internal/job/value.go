package job

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// A value is one setting of one job, in each of its spellings.
type value struct {
	text  string // as a flag gives it; empty if the job does not
	parse func(text string) error

	field   any // points into the job, for the JSON of a store
	encoded any // what a job file writes
	decode  func(toml any) error
}

// scalar returns the value of a field that holds one thing, or nothing if it is zero.
func scalar[T comparable](field *T, parse func(string) (T, error), format func(T) string) value {
	v := value{field: field, encoded: *field}
	if *field != *new(T) {
		v.text = format(*field)
	}
	v.parse = func(text string) (err error) {
		*field, err = parse(text)
		return err
	}
	v.decode = oneText(v.parse)
	return v
}

func wordValue(field *string) value {
	return scalar(field, func(text string) (string, error) { return text, nil }, func(text string) string { return text })
}

func countValue(field *int, parse func(string) (int, error)) value {
	return scalar(field, parse, strconv.Itoa)
}

// optionalCount is for a count whose default is not 0.
func optionalCount(field **int) value {
	parse := func(text string) (*int, error) {
		count, err := ParseCount(text)
		return &count, err
	}
	return scalar(field, parse, func(count *int) string { return strconv.Itoa(*count) })
}

func switchValue(field *bool) value {
	v := scalar(field, strconv.ParseBool, strconv.FormatBool)
	v.decode = func(toml any) error {
		var ok bool
		if *field, ok = toml.(bool); !ok {
			return errors.New("it takes true or false, without quotes")
		}
		return nil
	}
	return v
}

// commandValue is the command that a job file or a store names.
func commandValue(j *Job) value {
	parse := func(command string) (bool, error) {
		if command != Map && command != Basins && command != "" {
			return false, usage.Errorf("the command of a job is %s or %s, not %q", Map, Basins, command)
		}
		return command == Basins, nil
	}
	return scalar(&j.Basins, parse, strconv.FormatBool)
}

// axisValue leaves a.Log alone, since that is a setting of its own.
func axisValue(a *Axis) value {
	parse := func(text string) (Axis, error) {
		parsed, err := ParseAxis(text)
		parsed.Log = a.Log
		return parsed, err
	}
	v := scalar(a, parse, Axis.text)
	v.encoded = v.text
	return v
}

// listValue returns the value of a list of words, to each of which add is applied.
func listValue(words []string, add func(word, list string) error) value {
	parse := func(text string) error {
		for word := range strings.SplitSeq(text, ",") {
			if err := add(strings.TrimSpace(word), text); err != nil {
				return err
			}
		}
		return nil
	}
	return value{text: strings.Join(words, ","), parse: parse, encoded: words, decode: eachText(parse)}
}

func namesValue(names *[]string) value {
	v := listValue(*names, func(name, list string) error {
		if name == "" {
			return usage.Errorf("%q lacks a name", list)
		}
		*names = append(*names, name)
		return nil
	})
	v.field = names
	return v
}

func logValue(j *Job) value {
	var axes []string
	if j.X.Log {
		axes = append(axes, "x")
	}
	if j.Y.Log {
		axes = append(axes, "y")
	}
	return listValue(axes, func(axis, list string) error {
		if axis != "x" && axis != "y" && axis != "xy" {
			return usage.Errorf("log takes x, y or x,y, not %q", list)
		}
		j.X.Log, j.Y.Log = j.X.Log || axis != "y", j.Y.Log || axis != "x"
		return nil
	})
}

func loneLogValue(j *Job) value {
	parse := func(text string) (bool, error) {
		if text != "x" {
			return false, usage.Errorf("the only axis is x, not %q", text)
		}
		return true, nil
	}
	v := scalar(&j.X.Log, parse, func(bool) string { return "x" })
	v.field = nil // it is no switch
	return v
}

func sizeValue(j *Job) value {
	v := value{parse: func(text string) error {
		size, err := ParseSize(text)
		j.Width, j.Height = size.Width, size.Height
		return err
	}}
	if j.Width != 0 || j.Height != 0 {
		v.text = j.Size().String()
	}
	v.encoded = v.text
	v.decode = func(toml any) error {
		if sides, isList := toml.([]any); isList && len(sides) == 2 {
			toml = fmt.Sprintf("%vx%v", sides...)
		}
		return oneText(v.parse)(toml)
	}
	return v
}

// columnsValue is the size of a diagram, in which a lone number is the width alone.
func columnsValue(j *Job) value {
	v := countValue(&j.Width, ParsePositive)
	if j.Height != 0 {
		v.text = Size{cmp.Or(j.Width, DefaultColumns), j.Height}.String()
	}
	parseWidth := v.parse
	v.parse = func(text string) error {
		if err := parseWidth(text); err == nil || !strings.ContainsAny(text, "xX×") { // exp(0) is a number
			return err
		}
		return sizeValue(j).parse(text)
	}
	return v
}

func assignmentsValue(values *map[string]float64) value {
	var items []string
	for _, name := range slices.Sorted(maps.Keys(*values)) {
		items = append(items, name+"="+FormatNumber((*values)[name]))
	}
	parse := func(text string) error {
		if *values == nil {
			*values = map[string]float64{}
		}
		return ParseAssignments(text, *values)
	}
	decode := func(toml any) error {
		table, isTable := toml.(map[string]any)
		if !isTable {
			return eachText(parse)(toml)
		}
		*values = map[string]float64{}
		for _, name := range slices.Sorted(maps.Keys(table)) {
			var number float64
			if err := scalar(&number, ParseNumber, FormatNumber).decode(table[name]); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			(*values)[name] = number
		}
		return nil
	}
	return value{text: strings.Join(items, ","), parse: parse, field: values, encoded: *values, decode: decode}
}

func seriesValue(j *Job) value {
	v := scalar(&j.Series, parseSeries, (*Series).String)
	if j.Series != nil {
		v.encoded = map[string][]float64{j.Series.Name: j.Series.Values}
	}
	v.decode = func(toml any) error {
		table, isTable := toml.(map[string]any)
		if !isTable {
			return oneText(v.parse)(toml)
		}
		names := slices.Sorted(maps.Keys(table))
		if len(names) != 1 {
			return fmt.Errorf("it takes one name with its values, as in c = [0.1, 0.2], and has %d: %s", len(names), strings.Join(names, ", "))
		}
		j.Series = &Series{Name: names[0]}
		return eachText(j.Series.add)(table[names[0]])
	}
	return v
}

// oneText decodes a string or a number of a job file by parsing it as a flag.
func oneText(parse func(string) error) func(toml any) error {
	return func(toml any) error {
		switch toml := toml.(type) {
		case string, int64:
			return parse(fmt.Sprint(toml))
		case float64:
			if !isFinite(toml) {
				return fmt.Errorf("%v is not a finite number", toml)
			}
			return parse(FormatNumber(toml))
		}
		return errors.New("it takes one number, or text in quotes")
	}
}

// eachText decodes a list, or one item in place of a list.
func eachText(parse func(string) error) func(toml any) error {
	return func(toml any) error {
		list, isList := toml.([]any)
		if !isList {
			list = []any{toml}
		}
		for _, item := range list {
			if err := oneText(parse)(item); err != nil {
				return err
			}
		}
		return nil
	}
}
