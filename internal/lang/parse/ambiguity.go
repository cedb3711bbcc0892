package parse

import (
	"regexp"
	"slices"
	"strings"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

// This file refuses what people write with two possible meanings, and shows
// the spelling of each.

const modAdvice = "write mod(a, b), or declare an angle before any range: state x = 0.1 mod 1 in [0, 1]"

// equationNumber matches (3) and [2.1] anywhere, and (2a) at the end of a line.
var equationNumber = regexp.MustCompile(`^([(\[] *[\d.]+ *[)\]]|\([\d.]+[a-f]\)(?m: *$))`)

// factorFollows reports whether the next token multiplies what came before it,
// with no sign between them: 2x, a(1 - x), r x.
func (p *parser) factorFollows() bool {
	t := p.peek(0)
	if t.kind != nameToken {
		return t.opens() || t.is("√") || t.is(`\frac`) || t.is("|") && !p.inBars
	}
	switch t.text {
	case "and", "or", "in", "mod", "not":
		return false
	}
	return true
}

// checkJuxtaposition is called before a factor with no sign. The product began
// at offset start, and slash is the end of a / before the last factor, or -1.
func (p *parser) checkJuxtaposition(start, slash int) {
	t := p.peek(0)
	if label := equationNumber.FindString(p.text[t.start:]); label != "" {
		p.failf(t.start, "%s could be an index, an equation's number or a factor; remove it, or write * before it", clip(label))
	}
	if t.opens() && p.peek(1).isWord("mod") && !p.peek(2).opens() && p.symbols["mod"] == nil {
		p.failf(t.start, modAdvice)
	}
	if slash >= 0 {
		quotient, divisor := p.since(start), p.since(slash)
		numerator := strings.TrimSuffix(quotient, divisor)
		p.power()
		factor := p.since(t.start)
		p.failf(t.start, "%s is ambiguous; write %s(%s*%s) or (%s)*%[4]s", p.since(start), numerator, divisor, factor, quotient)
	}
}

// checkExponentEnd refuses x^2y and e^a x, where the exponent may or may not
// take in the next factor.
func (p *parser) checkExponentEnd(start int, caret token) {
	last, next := p.previous(), p.peek(0)
	if !p.factorFollows() || last.closes() {
		return
	}
	literal := last.kind == numberToken && p.peek(-2) == caret
	if literal && (next.spaced || next.opens()) {
		return
	}
	base, exponent := p.quote(start, caret.start), p.since(caret.end)
	p.primary()
	factor := p.since(next.start)
	p.failf(next.start, "%s is ambiguous; write %s^(%s*%s) or %[2]s^%[3]s*%[4]s", p.since(start), base, exponent, factor)
}

// checkCallOfLet refuses f(x) for a let f, which reads as a function's value.
func (p *parser) checkCallOfLet(t token, sym *symbol) {
	if sym.kind != letSymbol || !p.peek(0).is("(") || p.peek(0).spaced || p.peek(1).kind != nameToken {
		return
	}
	if after := p.peek(2); after.is(")") || after.is(",") || after.is("'") && p.peek(3).is(")") {
		p.failf(t.start, "a let takes no arguments; write %s alone, or %[1]s*(…) for a product", t.text)
	}
}

// checkNumber refuses Fortran's 2d-3 where it could be 2*d - 3.
func (p *parser) checkNumber(t token) {
	i := strings.IndexAny(t.text, "dD")
	if i < 0 {
		return
	}
	mantissa, exponent := t.text[:i], t.text[i+1:]
	name := t.text[i : i+1]
	if isDigit(rune(exponent[0])) {
		name += exponent
	}
	if p.lookup(name) != nil {
		p.failf(t.start, "%s is ambiguous; write %s*%s or %[2]se%[4]s", t.text, mantissa, t.text[i:], exponent)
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

// checkComments refuses "% 1" and "// 2" after an operand, which other
// languages read as a remainder and a quotient.
func (p *parser) checkComments(st *statement) {
	isFormula := slices.Contains([]string{"", "let", "observe", "require"}, st.keyword())
	for _, comment := range st.comments {
		mark, advice := "%", "mod(a, b) for a remainder"
		if comment.text[0] == '/' {
			mark, advice = "//", "floor(a/b) for a whole quotient"
		}
		text, _, _ := strings.Cut(comment.text[len(mark):], "#")
		if mark == "%" && !comment.spaced && isDigit(rune(p.text[comment.start-1])) {
			advice = "/100 for a percentage, " + advice
		} else if !isFormula || !p.isDivisor(strings.TrimRight(text, "; \t")) {
			continue
		}
		comment.kind, comment.text = faultToken, mark+" starts a comment; write "+advice+", or # for a comment"
		st.tokens = append(st.tokens, comment)
	}
}

// isDivisor reports whether a comment reads as the rest of a formula.
func (p *parser) isDivisor(text string) bool {
	if text = strings.TrimSpace(text); text == equationNumber.FindString(text) {
		return false
	}
	text = strings.Repeat("(", max(strings.Count(text, ")")-strings.Count(text, "("), 0)) + text
	trial := *p.Scope
	trial.System = nil // only the shape is wanted, and most names are not defined yet
	e, err := trial.Expr(text)
	return err == nil && e.Op != syntax.StateRef // a lone state labels its line
}

// unexpected fails at the next token, which cannot continue an expression.
func (p *parser) unexpected() {
	p.checkDecimalComma(p.at)
	t, last := p.peek(0), p.previous()
	switch {
	case t.closes():
		p.failf(t.start, "this %s closes no bracket", t.text)
	case t.is("="):
		p.failf(t.start, "unexpected =; write == to compare, and each definition on its own line")
	case t.is("'"):
		p.failf(t.start, "only the name of a state takes a prime, and only one")
	case t.isWord("mod"):
		p.failf(t.start, modAdvice)
	case t.kind == numberToken && last.kind == numberToken:
		p.failf(t.start, "two numbers in a row; join them, or put an operator between them")
	case t.kind == numberToken:
		p.failf(t.start, "missing operator; write *%s for a product or ^%[1]s for a power", t.text)
	}
	p.failf(t.start, "unexpected %s", p.describe(t))
}
