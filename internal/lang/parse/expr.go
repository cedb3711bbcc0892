package parse

import (
	"math"
	"slices"
	"strings"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

// context says which names an expression may use.
type context uint8

const (
	inValue      context = iota // the parameters above
	inConstant                  // the same, but the value is wanted at once
	inUpdate                    // all but observables; lets and primed states from above
	inRequire                   // all but observables and primed states
	inObservable                // all
	inFlag                      // all, but no new delay
)

// parser reads expressions by recursive descent, and resolves their names as it
// goes: what a(1 - x) or x(n) means depends on the declarations.
type parser struct {
	cursor
	*Scope
	context context
	above   int        // offset of the name being declared
	values  syntax.Env // of the parameters; NaN until one has been read soundly

	excused    map[string]bool // names whose declarations could not be read
	unknowns   []string        // that have been reported in this item
	lostUpdate bool            // a line that could not be read may be any state's update
	unsound    bool            // the item uses a faulty name, so its value means nothing

	depth      int
	inBars     bool // between the bars of |x|
	operations int  // so far, with lets written out
	tooLarge   bool // which has been reported
	usesNext   bool
}

func newParser(s *Scope, file, text string) *parser {
	return &parser{cursor: cursor{source: &source{file: file, text: text}}, Scope: s, excused: map[string]bool{}}
}

// Expr parses text that is one expression, which may use every name of s.
func (s *Scope) Expr(text string) (*syntax.Expr, error) {
	p := newParser(s, "", text)
	p.context = inFlag
	var e *syntax.Expr
	tokens := slices.DeleteFunc(scan(text), func(t token) bool { return t.kind == endToken })
	for i, t := range tokens {
		if t.kind == commentToken {
			tokens[i].kind, tokens[i].text = faultToken, "% and // are not operators; write /100, mod(a, b) or floor(a/b)"
		}
	}
	if p.attempt(tokens, func() { e = p.wholeExpr() }); p.faults != nil {
		return nil, p.err()
	}
	return e, nil
}

func (p *parser) node(op syntax.Op, args ...*syntax.Expr) *syntax.Expr {
	e := &syntax.Expr{Op: op, Args: args}
	if e.IsTranscendental() {
		p.count(functionOperations)
	} else {
		p.count(1)
	}
	return e
}

func (p *parser) count(operations int) {
	if p.operations += operations; p.operations > maxOperations && !p.tooLarge {
		p.tooLarge = true
		p.errorf(p.previous().start, "the model passes the limit of 100,000 operations, with every let written out "+
			"and a function such as sin counted as %d", functionOperations)
	}
}

// nested parses one level deeper.
func (p *parser) nested(parse func() *syntax.Expr) *syntax.Expr {
	if p.depth++; p.depth > maxNesting {
		p.failf(p.previous().start, "the nesting passes the limit of %d levels", maxNesting)
	}
	e := parse()
	p.depth--
	return e
}

func (p *parser) expr() *syntax.Expr {
	e := p.conjunction()
	for p.accept("or") {
		e = p.node(syntax.Or, e, p.conjunction())
	}
	return e
}

func (p *parser) conjunction() *syntax.Expr {
	e := p.negation()
	for p.accept("and") {
		e = p.node(syntax.And, e, p.negation())
	}
	return e
}

func (p *parser) negation() *syntax.Expr {
	if t := p.peek(0); t.is("not") || t.isWord("not") && p.symbols["not"] == nil {
		p.take()
		return p.node(syntax.Not, p.nested(p.negation))
	}
	return p.comparison()
}

var comparisons = map[string]syntax.Op{
	"<": syntax.Less, "<=": syntax.LessEqual, ">": syntax.Greater, ">=": syntax.GreaterEqual,
	"==": syntax.Equal, "!=": syntax.NotEqual,
}

func (p *parser) comparison() *syntax.Expr {
	start := p.peek(0).start
	e := p.sum()
	op, ok := comparisons[p.peek(0).text]
	if !ok {
		return e
	}
	p.take()
	middle := p.peek(0).start
	e = p.node(op, e, p.sum())
	if _, chained := comparisons[p.peek(0).text]; chained {
		first, second := p.since(start), p.take()
		p.sum()
		p.failf(second.start, "comparisons do not chain; write %s and %s", first, p.since(middle))
	}
	return e
}

func (p *parser) sum() *syntax.Expr {
	e := p.product()
	for {
		switch {
		case p.accept("+"):
			e = p.node(syntax.Add, e, p.product())
		case p.accept("-"):
			e = p.node(syntax.Sub, e, p.product())
		default:
			return e
		}
	}
}

func (p *parser) product() *syntax.Expr {
	start := p.peek(0).start
	e := p.signed()
	slash := -1 // offset of the / before the last factor
	for {
		switch t := p.peek(0); {
		case p.accept("*"):
			e, slash = p.node(syntax.Mul, e, p.signed()), -1
		case p.accept("/"):
			e, slash = p.node(syntax.Div, e, p.signed()), t.end
		case p.factorFollows():
			p.checkJuxtaposition(start, slash)
			e = p.node(syntax.Mul, e, p.power())
		default:
			return e
		}
	}
}

func (p *parser) signed() *syntax.Expr {
	switch {
	case p.accept("+"):
		return p.nested(p.signed)
	case p.accept("-"):
		e := p.nested(p.signed)
		if e.Op == syntax.Number { // exact, and it lets engines see that x^-2 has a whole exponent
			return &syntax.Expr{Op: syntax.Number, Value: -e.Value}
		}
		return p.node(syntax.Neg, e)
	}
	return p.power()
}

func (p *parser) power() *syntax.Expr {
	start := p.peek(0).start
	base := p.primary()
	caret := p.peek(0)
	if !p.accept("^") {
		return base
	}
	exponent := p.nested(p.signed)
	p.checkExponentEnd(start, caret)
	return p.node(syntax.Pow, base, exponent)
}

func (p *parser) primary() *syntax.Expr {
	t := p.take()
	switch {
	case t.kind == numberToken:
		p.checkNumber(t)
		return &syntax.Expr{Op: syntax.Number, Value: t.value()}
	case t.kind == nameToken:
		return p.name(t)
	case t.opens():
		e := p.enclosed()
		p.close(t)
		return e
	case t.is("|") && !p.inBars:
		p.inBars = true
		e := p.nested(p.expr)
		p.inBars = false
		if !p.accept("|") {
			p.failf(t.start, "this | is never closed; write abs(x) for a magnitude, and or for a choice")
		}
		return p.node(syntax.Abs, e)
	case t.is("√"):
		e := p.nested(p.primary)
		if !p.previous().closes() && p.factorFollows() {
			p.failf(t.start, "it is not clear where this root ends; write sqrt(…)")
		}
		return p.node(syntax.Sqrt, e)
	case t.is(`\frac`) && p.peek(0).is("{"):
		numerator := p.primary()
		if !p.peek(0).is("{") {
			p.failf(t.start, `write a fraction as \frac{a}{b} or (a)/(b)`)
		}
		return p.node(syntax.Div, numerator, p.primary())
	}
	p.failf(t.start, "expected a number, a name or a bracket, but found %s", p.describe(t))
	return nil
}

// enclosed parses an expression that stands in brackets.
func (p *parser) enclosed() *syntax.Expr {
	inBars := p.inBars
	p.inBars = false
	e := p.nested(p.expr)
	p.inBars = inBars
	return e
}

// close takes the bracket that matches opener.
func (p *parser) close(opener token) {
	want := closers[opener.text]
	switch t := p.peek(0); {
	case p.accept(want):
	case t.kind == endToken:
		p.failf(opener.start, "this %s is never closed", opener.text)
	case t.closes():
		p.failf(t.start, "expected %s to close the %s, but found %s", want, opener.text, t.text)
	default:
		p.unexpected()
	}
}

// finish checks that no token is left.
func (p *parser) finish() {
	if p.peek(0).kind != endToken {
		p.unexpected()
	}
}

func (p *parser) wholeExpr() *syntax.Expr {
	e := p.expr()
	p.finish()
	return e
}

func (p *parser) name(t token) *syntax.Expr {
	if sym := p.lookup(t.text); sym != nil {
		return p.reference(t, sym)
	}
	if f, ok := functions[t.text]; ok {
		return p.call(t, f)
	}
	if isPi(t.text) {
		return &syntax.Expr{Op: syntax.Number, Value: math.Pi}
	}
	if sym := p.gluedState(t.text); sym != nil {
		return p.gluedReference(t, sym)
	}
	if p.peek(0).is(".") && p.peek(1).kind == nameToken {
		p.failf(t.start, "write %s without %q before it", p.peek(1).text, clip(t.text)+".")
	}
	p.unknown(t)
	return new(syntax.Expr)
}

// unknown reports the name t, and takes what belongs to it so that reading can go on.
func (p *parser) unknown(t token) {
	p.unsound = true
	isExcused := func(index string) bool {
		return p.excused[strings.TrimSuffix(strings.TrimSuffix(t.text, index), "_")]
	}
	known := p.excused[t.text] || slices.ContainsFunc(usualIndices, isExcused) || slices.Contains(p.unknowns, t.text)
	if called := p.peek(0).is("("); !known && len(p.faults) <= maxErrors {
		p.unknowns = append(p.unknowns, t.text)
		what, hint := "name", p.unknownHint(t.text, called)
		if hint == "" && !called && p.context != inFlag {
			hint = "; declare it with param, state or let"
		}
		if called && !strings.Contains(hint, "product") {
			what = "function or name"
		}
		p.errorf(t.start, "unknown %s %q%s", what, clip(t.text), hint)
	}
	if _, size := p.timeIndex(); size > 0 {
		p.at += size
	} else if p.peek(0).opens() {
		p.arguments(p.take())
	}
	p.accept("'")
	for p.peek(0).kind == nameToken && p.factorFollows() && p.lookup(p.peek(0).text) == nil && p.peek(1).kind <= nameToken {
		p.at++ // more unknown words are prose, and one fault
	}
}

func (p *parser) arguments(opener token) (args []*syntax.Expr) {
	for more := !p.peek(0).closes(); more; more = p.accept(",") {
		args = append(args, p.enclosed())
	}
	p.close(opener)
	return args
}

func (p *parser) call(name token, f syntax.Op) *syntax.Expr {
	opener := p.take()
	switch {
	case opener.is("^"):
		p.failf(name.start, "write the power after the argument, as in %s(x)^2", name.text)
	case !opener.opens():
		p.failf(name.start, "%s is a function; put its argument in brackets: %[1]s(…)", name.text)
	}
	first := p.at
	args := p.arguments(opener)
	if len(args) > f.Arity() {
		for i := first; i < p.at; i++ {
			p.checkDecimalComma(i)
		}
	}
	if len(args) != f.Arity() {
		wanted := [...]string{1: "1 argument", 2: "2 arguments", 3: "3 arguments"}[f.Arity()]
		p.failf(name.start, "%s takes %s, not %d", name.text, wanted, len(args))
	}
	return p.node(f, args...)
}
