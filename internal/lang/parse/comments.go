package parse

import (
	"regexp"
	"slices"
	"strings"
)

const lineEnds = "\n\u2028\u2029\u0085"

func firstLine(text string) string {
	if i := strings.IndexAny(text, lineEnds); i >= 0 {
		return text[:i]
	}
	return text
}

// slot matches what follows the first # of Mathematica's r # (1 - #) &.
var slot = regexp.MustCompile(`^#(\PL|\pL\PL|\p{Lu}\pL*\[)*&[ \t;,]*$`)

// comment scans a comment, and reports whether rest begins with one.
func (s *scanner) comment(rest string) bool {
	switch {
	case strings.HasPrefix(rest, "/*"):
		s.blockComment(rest, "*/")
	case strings.HasPrefix(rest, "(*"):
		s.blockComment(rest, "*)")
	case strings.HasPrefix(rest, "#=") && s.opensJuliaComment():
		s.blockComment(rest, "=#")
	case strings.HasPrefix(rest, "%{") && s.at < s.lastMatlabClose && s.atLineStart() && strings.TrimSpace(firstLine(rest)) == "%{":
		s.blockComment(rest, "%}")
	case rest[0] == '#' && !s.atLineStart() && !s.last().is(";") && slot.MatchString(firstLine(rest)):
		s.faultf(len(firstLine(rest)), "# starts a comment; write the state's name for each #, and remove the &")
	case rest[0] == '#', strings.HasPrefix(rest, "```"): // a fence comes with text copied from Markdown
		s.skip(len(firstLine(rest)))
	case rest[0] == '%', strings.HasPrefix(rest, "//"):
		s.emit(commentToken, firstLine(rest), len(firstLine(rest)))
	default:
		return false
	}
	return true
}

// opensJuliaComment reports whether the #= at hand has a =# to close it, and neither is part of a rule of = signs.
func (s *scanner) opensJuliaComment() bool {
	body := s.at + 2
	if s.juliaClose < body {
		before, _, _ := strings.Cut(s.text[body:], "=#")
		s.juliaClose = body + len(before)
	}
	return s.juliaClose < len(s.text) && s.text[body] != '=' && s.text[s.juliaClose-1] != '='
}

// blockComment scans from an opening mark of two bytes to closer.
func (s *scanner) blockComment(rest, closer string) {
	switch body, _, closed := strings.Cut(rest[2:], closer); {
	case !closed:
		s.faultf(len(rest), "this comment is never closed; end it with %s", closer)
	case strings.ContainsAny(body, lineEnds):
		s.emit(endToken, "", len(body)+4)
	default:
		s.skip(len(body) + 4)
	}
}

// commentOperators are the operators of other languages that start a comment
// here, each before those that it begins with.
var commentOperators = []struct{ mark, advice string }{
	{"%/%", "floor(a/b) for a whole quotient"},
	{"%*%", "* for a product"},
	{"%%", "mod(a, b) for a remainder"},
	{"%", "mod(a, b) for a remainder"},
	{"//", "floor(a/b) for a whole quotient, a/b for a fraction"},
}

// checkComments refuses "% 1" and "// 2" after an expression, which other
// languages read as a remainder and a quotient.
func (p *parser) checkComments(st *statement) {
	for _, comment := range st.comments {
		operator := commentOperators[slices.IndexFunc(commentOperators, func(o struct{ mark, advice string }) bool {
			return strings.HasPrefix(comment.text, o.mark)
		})]
		if operator.mark == "%" && !comment.spaced && isDigit(rune(p.text[comment.start-1])) {
			operator.advice = "/100 for a percentage, " + operator.advice
		} else if st.endsRange(comment.start) || !p.isFormula(comment.text[len(operator.mark):]) {
			continue
		}
		comment.kind, comment.text = faultToken, operator.mark+" starts a comment; write "+operator.advice+", or # for a comment"
		st.tokens = append(st.tokens, comment)
	}
}

// endsRange reports whether the last token before offset closes the range of a declaration.
func (st *statement) endsRange(offset int) bool {
	if keyword := st.keyword(); keyword != "param" && keyword != "state" {
		return false
	}
	end, _ := slices.BinarySearchFunc(st.tokens, offset, func(t token, offset int) int { return t.start - offset })
	depth := 0
	for i := end - 1; i > 0; i-- {
		if depth += st.tokens[i].nesting(); depth >= 0 {
			return depth == 0 && st.tokens[i].opens() && st.tokens[i-1].isWord("in")
		}
	}
	return false
}

var (
	// piSpelling matches the names that programs give to multiples of π, in lower case and without underscores.
	piSpelling = regexp.MustCompile(`^[mk]?(two|2|half|quarter)?(pi|tau)(x?2|4)?$`)

	citation = regexp.MustCompile(`^\s*\[[\d.,\s–-]+\]\s*$`)
)

func spellsPi(name string) bool {
	return piSpelling.MatchString(strings.ToLower(strings.ReplaceAll(spelledOut.Replace(name), "_", "")))
}

// isFormula reports whether the text of a comment reads as the rest of a formula of
// numbers, declared names and spellings of π. It may close brackets that the line
// opened, go on to the next line, or be followed by a statement or a comment.
func (p *parser) isFormula(text string) bool {
	if citation.MatchString(text) {
		return false
	}
	c := cursor{tokens: scan(strings.NewReplacer("?", "+", "::", ".", ":", "+").Replace(text), false)}
	operands, depth := 0, 0
	for afterOperand := false; ; {
		t := c.take()
		next := c.peek(0)
		depth += t.nesting()
		switch {
		case t.kind == endToken, t.kind == commentToken, t.is(";"), afterOperand && depth < 0:
			return operands > 0
		case afterOperand && depth == 0 && (t.is(",") || t.is(".")):
			// What follows is the next definition, or else the next argument of a call.
			return next.kind == endToken || slices.ContainsFunc(c.tokens[c.at:], func(t token) bool { return t.is("=") }) &&
				p.isKnown(next.text) || nestingOf(c.tokens[c.at:]) < 0
		case t.kind == numberToken && !afterOperand:
			operands, afterOperand = operands+1, true
			if next.kind == nameToken && !next.spaced && slices.Contains([]string{"f", "F", "L", "f0"}, next.text) {
				c.take() // the type of a number in C, R or Julia
			}
		case afterOperand && slices.ContainsFunc([]string{"and", "or", "if", "else"}, t.isWord):
			afterOperand = false
		case t.kind == nameToken && next.is(".") && c.peek(1).kind == nameToken && !c.peek(1).spaced:
			c.take() // a module
			if _, isConstant := moduleConstants[c.peek(0).text]; isConstant {
				c.take()
				operands, afterOperand = operands+1, true
			}
		case t.kind == nameToken && (p.isKnown(t.text) || spellsPi(t.text)):
			_, size := c.anyIndex()
			if size > 0 && p.isIndex(c.peek(1).text) {
				c.at += size
			}
			operands, afterOperand = operands+1, true
		case t.kind == nameToken && next.opens() && isAnyFunction(t.text):
			afterOperand = false
		case t.opens(), t.is("√"), t.is(`\frac`), t.is("+"), t.is("-"):
			afterOperand = false
		case t.is("|"), afterOperand && (t.closes() || t.is("'")):
		case afterOperand && t.kind == operatorToken && !t.is("=") && !t.is("not"):
			afterOperand = false
		default:
			return false
		}
	}
}
