package model

import (
	"slices"
	"strings"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/text/suggest"
)

// parseModel reads a model in passes, so that an update may stand above the
// declarations that it uses.
func parseModel(src *source) *scope {
	p := &parser{cursor: cursor{source: src}, scope: newScope()}
	statements := splitStatements(src)
	for _, pass := range []func(*statement){p.readNames, p.readLeftSide, p.readValues, p.readMap, p.readOutputs} {
		for _, st := range statements {
			p.tokens, p.at = st.tokens, 0
			pass(st)
		}
	}
	p.completeStates()
	return p.scope
}

// eachItem calls read for each item of a list such as "param a = 1, b = 2".
func (p *parser) eachItem(st *statement, read func(name token)) {
	for _, item := range st.items() {
		if len(item) == 0 {
			p.failf(st.last().end, "expected a name after %s", st.keyword())
		}
		p.tokens, p.at = item, 0
		name := p.take()
		if name.kind != nameToken {
			p.failf(name.start, "expected a name after %s, but found %s", st.keyword(), p.describe(name))
		}
		p.above = name.start
		read(name)
	}
}

var declaredKinds = map[string]symbolKind{
	"param": paramSymbol, "state": stateSymbol, "let": letSymbol, "observe": observableSymbol, "clock": clockSymbol,
}

func (p *parser) readNames(st *statement) {
	if kind, ok := declaredKinds[st.keyword()]; ok {
		p.eachItem(st, func(name token) { p.declare(name, kind) })
	}
}

// declare adds a name, and a place for it in the system.
func (p *parser) declare(name token, kind symbolKind) *symbol {
	if earlier := p.symbols[name.text]; earlier != nil {
		p.failf(name.start, "%s is already declared, as %s on line %d", clip(name.text), earlier.kind, p.line(earlier.pos))
	}
	sym := &symbol{name: name.text, kind: kind, pos: name.start}
	switch s := p.system; kind {
	case paramSymbol:
		if sym.index = len(s.Params); sym.index == maxParams {
			p.failf(name.start, "%s passes the limit of %d parameters", name.text, maxParams)
		}
		s.Params = append(s.Params, syntax.Param{Name: sym.name})
	case stateSymbol:
		if sym.index = len(s.States); sym.index == maxStates {
			p.failf(name.start, "%s passes the limit of %d states", name.text, maxStates)
		}
		s.States = append(s.States, syntax.State{Name: sym.name})
	case letSymbol:
		sym.index = len(s.Lets)
		s.Lets = append(s.Lets, syntax.Named{Name: sym.name})
	case observableSymbol:
		sym.index = len(s.Observables)
		s.Observables = append(s.Observables, syntax.Named{Name: sym.name})
	case clockSymbol:
		if s.Clock != nil {
			p.failf(name.start, "a model has one clock; give %s a common period, and use mod(%[1]s, n) for a shorter one", s.Clock.Name)
		}
		s.Clock = &syntax.Clock{Name: sym.name}
	}
	p.add(sym)
	return sym
}

// readLeftSide notes which state a statement updates, and how it writes time.
func (p *parser) readLeftSide(st *statement) {
	if st.keyword() != "" {
		return
	}
	start := p.peek(0).start
	sym, index := p.leftSide()
	if sym.hasUpdate {
		p.failf(start, "%s already has an update, on line %d", sym.name, p.line(sym.updatePos))
	}
	sym.hasUpdate, sym.updatePos = true, start
	if index.name == "" {
		return
	}
	if first := (timeIndex{p.index, p.present + 1}); p.index != "" && index != first {
		p.failf(start, "the updates above are for step %s, but this one is for %s; use one index for all", first, index)
	}
	p.index, p.present = index.name, index.offset-1
}

// leftSide takes "x' =", "x(n+1) =" or the like. The index is empty for a prime.
func (p *parser) leftSide() (*symbol, timeIndex) {
	name := p.take()
	if name.kind != nameToken {
		p.failf(name.start, "a line cannot begin with %s; expected an update such as x' = …, or %s", p.describe(name), strings.Join(keywords, ", "))
	}
	sym := p.lookup(name.text)
	index, size := p.anyIndex()
	glued, gluedIndex := p.splitGlued(name.text)
	switch {
	case size > 0:
		p.at += size
	case p.accept("'"):
	case sym == nil && glued != nil:
		sym, index.name = glued, gluedIndex
		index.offset, size = p.offset(0)
		p.at += size
	default:
		p.failStatement(name, sym)
	}
	switch {
	case sym == nil:
		hint := suggest.Hint(name.text, p.stateNames())
		if hint == "" {
			hint = "; give it a start value: state " + clip(name.text) + " = 0.1"
		}
		p.failf(name.start, "%q is not a declared state%s", clip(name.text), hint)
	case sym.kind != stateSymbol:
		p.failf(name.start, "%s is %s; only a state has an update", name.text, sym.kind)
	case !p.accept("="):
		p.failf(p.peek(0).start, "expected = after %s, but found %s", p.since(name.start), p.describe(p.peek(0)))
	}
	return sym, index
}

// failStatement explains a line that begins with name and is no update.
func (p *parser) failStatement(name token, sym *symbol) {
	word := clip(name.text)
	switch next := p.peek(0); {
	case sym != nil && sym.kind == stateSymbol:
		p.failf(name.start, "write the update of %s as %[1]s' = … or %[1]s(n+1) = …", word)
	case next.is("=") && sym != nil:
		p.failf(name.start, "%s is already declared, as %s on line %d", word, sym.kind, p.line(sym.pos))
	case next.is("="):
		p.failf(name.start, "say what %s is: param %[1]s = … for a parameter, state %[1]s = … for a start value, or let %[1]s = … for a formula", word)
	case next.is("/") && strings.HasPrefix(word, "d"):
		p.failf(name.start, "this is a differential equation, but a model is a map; write a step, such as x' = x + h*(…)")
	}
	for _, keyword := range keywords {
		if strings.HasPrefix(strings.ToLower(word), keyword) {
			p.failf(name.start, "unknown keyword %q; did you mean %s?", word, keyword)
		}
	}
	if hint := suggest.Hint(word, keywords); hint != "" {
		p.failf(name.start, "unknown keyword %q%s", word, hint)
	}
	p.failf(name.start, "a line cannot begin with %q; expected an update such as x' = …, a comment after #, or %s", word, strings.Join(keywords, ", "))
}

func (s *scope) stateNames() []string {
	return slices.DeleteFunc(slices.Clone(s.names), func(name string) bool { return s.symbols[name].kind != stateSymbol })
}

// readMap reads the lets and the updates, in the order of the text.
func (p *parser) readMap(st *statement) {
	p.context = inUpdate
	switch st.keyword() {
	case "let":
		p.checkComments(st, true)
		p.eachItem(st, func(name token) {
			sym := p.symbols[name.text]
			p.skipPresentIndex(name, sym)
			p.checkCallOfLet(name, sym)
			p.system.Lets[sym.index].Expr = p.named(sym)
			p.system.Order = append(p.system.Order, syntax.Definition{Index: sym.index})
		})
	case "":
		p.checkComments(st, true)
		p.above = p.peek(0).start
		sym, _ := p.leftSide()
		update := p.expr() // which may add a state
		p.finish()
		p.system.States[sym.index].Update = update
		p.system.Order = append(p.system.Order, syntax.Definition{IsUpdate: true, Index: sym.index})
		sym.defined = true
	}
}

func (p *parser) readOutputs(st *statement) {
	switch st.keyword() {
	case "observe":
		p.context = inObservable
		p.checkComments(st, true)
		p.eachItem(st, func(name token) {
			sym := p.symbols[name.text]
			p.system.Observables[sym.index].Expr = p.named(sym)
		})
	case "require":
		p.context = inRequire
		p.checkComments(st, true)
		for p.take(); ; {
			p.system.Requires = append(p.system.Requires, p.expr())
			p.checkDecimalComma(p.at)
			if !p.accept(",") {
				break
			}
		}
		p.finish()
	}
}

// named reads the "= …" of a let or an observable. A let's operations count
// where it is used.
func (p *parser) named(sym *symbol) *syntax.Expr {
	p.expectEquals(sym.name)
	before := p.operations
	p.usesNext = false
	if sym.kind == letSymbol {
		p.operations = 0
	}
	first := p.operations
	e := p.expr()
	p.finish()
	sym.defined, sym.operations, sym.usesNext = true, p.operations-first, p.usesNext
	if sym.kind == letSymbol {
		p.operations = before
	}
	return e
}

func (p *parser) expectEquals(name string) {
	if !p.accept("=") {
		p.failf(p.peek(0).start, "expected = and a value after %s, but found %s", clip(name), p.describe(p.peek(0)))
	}
}

// completeStates checks that each state has an update, and orders the delays.
func (p *parser) completeStates() {
	if len(p.system.States) == 0 {
		p.failf(0, "the model has no state; declare one, as in state x = 0.1, and give its update, as in x' = r*x*(1 - x)")
	}
	for i, state := range p.system.States {
		switch sym := p.symbols[state.Name]; {
		case !sym.defined:
			p.failf(sym.pos, "the state %s has no update; add a line %[1]s' = …, or make it a param", clip(sym.name))
		case !sym.hasUpdate:
			p.system.Order = append(p.system.Order, syntax.Definition{IsUpdate: true, Index: i})
		}
	}
}
