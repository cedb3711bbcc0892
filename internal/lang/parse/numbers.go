package parse

import (
	"regexp"
	"strings"
)

// checkNumber refuses the number t, which has been taken, where it could be read in two ways.
func (p *parser) checkNumber(t token) {
	p.checkExponentLetter(t)
	before, next := p.peek(-min(p.at, 2)), p.peek(0)
	afterTimes := p.at > 2 && before.is("*") && p.written(before) != "*" && p.peek(-3).kind == numberToken
	switch {
	case t.raised:
	case next.kind == nameToken && !next.spaced && typedNumber.MatchString(t.text+next.text) && p.isKnown(next.text):
		p.doubtf(t.start, "%s%s is ambiguous; write %[1]s*%[2]s for a product, or %[1]s for the number", t.text, next.text)
	case isWhole(t) && p.written(next) == "·" && !next.spaced && isWhole(p.peek(1)) && !p.peek(1).spaced && !p.peek(2).is("^") && p.peek(1).text != "10":
		p.doubtf(next.start, "%s·%s is ambiguous; write %[1]s.%[2]s or %[1]s*%[2]s", t.text, p.peek(1).text)
	case isWhole(t) && next.is(`\frac`) && isWhole(p.peek(2)) && p.peek(3).is("}") && isWhole(p.peek(5)) && p.peek(6).is("}") && !before.is("^"):
		p.doubtf(t.start, "this may be a mixed number; write (%s + %s/%s) or (%[1]s*%[2]s/%[3]s)", t.text, p.peek(2).text, p.peek(5).text)

	// A PDF loses the superscript of a power of ten.
	case t.text == "10" && next.is("-") && (afterTimes || p.written(next) != "-") && !next.spaced && isWhole(p.peek(1)) && !p.peek(1).spaced:
		p.doubtf(t.start, "%s is ambiguous; write 10^-%s or 10 - %[2]s", p.quote(t.start, p.peek(1).end), p.peek(1).text)
	case afterTimes && flatPowerOfTen.MatchString(t.text) && !next.is("^"):
		p.doubtf(t.start, "%s is ambiguous here; write 10^%s or %[1]s.0", t.text, t.text[2:])
	}
}

var (
	// typedNumber matches a number with the type that C or Julia writes after it.
	typedNumber = regexp.MustCompile(`^(\d*\.\d*[fF]|\d+\.0*L|[\d.]+f0)$`)

	flatPowerOfTen = regexp.MustCompile(`^10[1-9]\d?$`)
)

func isWhole(t token) bool { return t.kind == numberToken && strings.TrimFunc(t.text, isDigit) == "" }

// checkExponentLetter refuses Fortran's 2d-3 where it could be 2*d - 3, and 2e1
// where it could be 2*e1. In 2e-3, e is the exponent's letter in every language.
func (p *parser) checkExponentLetter(t token) {
	i := strings.IndexAny(t.text, "dDeE")
	if i < 0 {
		return
	}
	mantissa, name, exponent := t.text[:i], t.text[i:i+1], t.text[i+1:]
	if isDigit(rune(exponent[0])) {
		name, exponent = name+exponent, "+"+exponent
	}
	sym := p.lookup(name)
	mayBeFactor := sym != nil && (p.context > inConstant || p.context == inValue && sym.kind == paramSymbol)
	isPowerOfTen := mantissa == "1" && strings.EqualFold(name[:1], "e") // nobody writes a factor of 1
	if name != "e" && name != "E" && mayBeFactor && !isPowerOfTen {
		p.doubtf(t.start, "%s is ambiguous; write %s*%s or %[2]se%[4]s", t.text, mantissa, t.text[i:], exponent)
	}
}

// checkDecimalComma refuses token i if it is a comma between two digits.
func (p *parser) checkDecimalComma(i int) {
	if i == 0 || i+1 >= len(p.tokens) {
		return
	}
	whole, comma, fraction := p.tokens[i-1], p.tokens[i], p.tokens[i+1]
	if !comma.is(",") || whole.kind != numberToken || fraction.kind != numberToken || comma.spaced || fraction.spaced ||
		strings.Contains(whole.text+fraction.text, ".") {
		return
	}
	spelling := whole.text + "." + fraction.text
	if len(fraction.text) == 3 && whole.text != "0" {
		spelling += " or " + whole.text + fraction.text
	}
	p.failf(comma.start, "a number has no comma; write %s,%s as %s", whole.text, fraction.text, spelling)
}
