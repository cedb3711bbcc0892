package table

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// Numbers reads the numbers of one table. It knows what 1,234 and 1.234 mean
// there, if the table's other numbers show it.
type Numbers struct {
	commaIsDecimal bool
	pointIsDoubted bool // the table has decimal commas and no decimal points
}

var (
	// oneGroup could be a fraction, or thousands.
	oneGroup = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)

	commaGroups = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	pointGroups = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	spaceGroups = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([ '’\x{A0}\x{202F}]\d{3})+([.,]\d*)?$`)

	// Fortran drops the letter from an exponent of three digits.
	bareExponent = regexp.MustCompile(`^([-+]?\d*\.\d+)([-+]\d{3})$`)

	plainSigns = strings.NewReplacer("−", "-", "–", "-", "∞", "inf", "d", "e", "D", "e", "*^", "e")
	noSpaces   = strings.NewReplacer(" ", "", "'", "", "’", "", "\u00A0", "", "\u202F", "")
)

// otherSpellings are those of C runtimes and Mathematica.
var otherSpellings = map[string]string{
	"-nan": "nan", "+nan": "nan", "nan(ind)": "nan", "-nan(ind)": "nan", "indeterminate": "nan",
	"1.#ind": "nan", "-1.#ind": "nan", "1.#qnan": "nan", "-1.#qnan": "nan", "1.#inf": "inf", "-1.#inf": "-inf",
}

func guessNumbers(sample []string, separator byte) Numbers {
	var commas, points bool
	for _, line := range sample {
		cells, _ := split(nil, line, separator)
		for _, cell := range cells {
			if oneGroup.MatchString(cell) {
				continue
			}
			if _, err := strconv.ParseFloat(plainSigns.Replace(strings.Replace(cell, ",", ".", 1)), 64); err == nil {
				commas = commas || strings.Contains(cell, ",")
				points = points || strings.Contains(cell, ".")
			}
		}
	}
	return Numbers{commaIsDecimal: !points && (commas || separator == ';'), pointIsDoubted: commas && !points}
}

// Number is the value of a cell.
type Number struct {
	Value float64
	Text  string // with a decimal point and an exponent in e, as any program reads it
}

// Parse reads a cell as a number, which may be NaN or infinite.
func (n Numbers) Parse(cell string) (Number, error) {
	value, err := strconv.ParseFloat(cell, 64)
	if err == nil && !n.pointIsDoubted && strings.IndexByte(cell, '_') < 0 {
		return Number{value, cell}, nil
	}
	text, err := n.respell(cell)
	if err != nil {
		return Number{}, err
	}
	value, err = strconv.ParseFloat(text, 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return Number{}, fmt.Errorf("%s is too large", Quote(cell))
	case err != nil, strings.Contains(text, "_"):
		return Number{}, fmt.Errorf("%s is not a number", Quote(cell))
	}
	return Number{value, text}, nil
}

func (n Numbers) respell(cell string) (string, error) {
	text := trim(cell)
	// The commonest case, a long number with a decimal comma, needs no pattern.
	if whole, fraction, ok := strings.Cut(text, ","); ok && len(fraction) > 3 && strings.Trim(whole, "-0123456789") == "" &&
		strings.Trim(fraction, "0123456789eE+-") == "" {
		return whole + "." + fraction, nil
	}
	if other, ok := otherSpellings[strings.ToLower(text)]; ok {
		return other, nil
	}
	text = plainSigns.Replace(width.Narrow.String(text))
	switch {
	case oneGroup.MatchString(text):
		if hasComma := strings.Contains(text, ","); hasComma && !n.commaIsDecimal || !hasComma && n.pointIsDoubted {
			whole, fraction := text[:len(text)-4], text[len(text)-3:]
			return "", fmt.Errorf("%s is ambiguous; write %s%s or %[2]s.%[3]s0", Quote(cell), whole, fraction)
		}
	case commaGroups.MatchString(text):
		return strings.ReplaceAll(text, ",", ""), nil
	case pointGroups.MatchString(text):
		text = strings.ReplaceAll(text, ".", "")
	case spaceGroups.MatchString(text):
		text = noSpaces.Replace(text)
	}
	return bareExponent.ReplaceAllString(strings.Replace(text, ",", ".", 1), "${1}e$2"), nil
}

// Rounding returns half a unit in the last place that was written.
func (n Number) Rounding() float64 {
	mantissa, exponent := n.Text, 0
	if i := max(strings.IndexByte(n.Text, 'e'), strings.IndexByte(n.Text, 'E')); i >= 0 {
		mantissa = n.Text[:i]
		exponent, _ = strconv.Atoi(n.Text[i+1:])
	}
	_, decimals, _ := strings.Cut(mantissa, ".")
	return math.Pow10(exponent-len(decimals)) / 2
}

// IsMissing reports whether cell is empty, or a usual word for "no value".
func IsMissing(cell string) bool {
	if len(cell) > len("missing") {
		return false
	}
	switch strings.ToLower(trim(cell)) {
	case "", "na", "n/a", "#n/a", "<na>", "null", "none", "missing", "-", "--", "–", "—", "?":
		return true
	}
	return false
}

// Quote returns a cell as a message shows it: short, and with no control characters.
func Quote(cell string) string {
	const longest = 40
	if runes := []rune(cell); len(runes) > longest {
		cell = string(runes[:longest]) + "…"
	}
	return strconv.Quote(cell)
}
