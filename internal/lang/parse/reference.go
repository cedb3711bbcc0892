package parse

import (
	"math"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

// reference parses a use of sym, whose name t has been taken.
func (p *parser) reference(t token, sym *symbol) *syntax.Expr {
	if _, isFunction := functions[t.text]; isFunction && p.peek(0).is("(") {
		if _, size := p.timeIndex(); size == 0 {
			p.failf(t.start, "%s is %s here, which hides the function; rename it, or write %[1]s*(…) for a product", t.text, sym.kind)
		}
	}
	if p.context <= inConstant {
		p.checkValueUse(t, sym)
	}
	if sym.kind == stateSymbol {
		return p.stateAt(t, sym, p.stateTime(t))
	}
	p.skipPresentIndex(t, sym)
	p.checkCallOfLet(t, sym)
	if p.peek(0).is("'") {
		p.failf(t.start, "%s is %s; only a state takes a prime", t.text, sym.kind)
	}
	switch sym.kind {
	case paramSymbol:
		return &syntax.Expr{Op: syntax.ParamRef, Index: sym.index}
	case clockSymbol:
		return &syntax.Expr{Op: syntax.ClockRef}
	}
	return p.definition(t, sym)
}

func (p *parser) checkValueUse(t token, sym *symbol) {
	switch {
	case sym.kind != paramSymbol:
		p.failf(t.start, "%s is %s, but this value may use only parameters", t.text, sym.kind)
	case p.context == inConstant:
		p.failf(t.start, "this must be a constant, so it cannot use the parameter %s", t.text)
	case sym.pos == p.above:
		p.failf(t.start, "%s is used in its own declaration", t.text)
	case sym.pos > p.above:
		p.failf(t.start, "%s is used before its declaration; move line %d above this one", t.text, p.line(sym.pos))
	case math.IsNaN(p.values.Params[sym.index]):
		p.unsound = true
	}
}

// definition returns a use of a let or an observable.
func (p *parser) definition(t token, sym *symbol) *syntax.Expr {
	switch {
	case p.System == nil:
		return &syntax.Expr{Op: syntax.LetRef}
	case sym.kind == observableSymbol && p.context < inObservable:
		p.failf(t.start, "%s is an observable, which the map cannot use; define it with let", t.text)
	case !sym.defined && sym.pos == p.above:
		p.failf(t.start, "%s is used in its own definition", t.text)
	case !sym.defined:
		p.failf(t.start, "%s is used before its definition; move line %d above this one", t.text, p.line(sym.pos))
	case sym.usesNext && p.context == inRequire:
		p.failf(t.start, "%s uses a primed state, but require tests the state before each step", t.text)
	}
	p.count(sym.operations)
	p.usesNext = p.usesNext || sym.usesNext
	if sym.kind == observableSymbol {
		return p.System.Observables[sym.index].Expr
	}
	return &syntax.Expr{Op: syntax.LetRef, Index: sym.index}
}

// stateAt returns a state as it is time steps from the present.
func (p *parser) stateAt(t token, sym *symbol, time int) *syntax.Expr {
	switch {
	case time == 0 || p.System == nil:
		return &syntax.Expr{Op: syntax.StateRef, Index: sym.index}
	case time < 0:
		return &syntax.Expr{Op: syntax.StateRef, Index: p.delay(t, sym, -time).index}
	case time > 1:
		p.failf(t.start, "%s lies beyond the next step", p.since(t.start))
	case p.context == inRequire:
		p.failf(t.start, "require tests the state before each step; write it without the prime")
	case p.context != inUpdate || sym.defined:
	case sym.update == nil:
		p.missingUpdate(sym)
	case sym.update.tokens[0].start == p.above:
		p.failf(t.start, "%s is used in its own update; an implicit equation must be solved for it first", p.since(t.start))
	default:
		p.failf(t.start, "%s is used before its update; move that line above this one", p.since(t.start))
	}
	p.usesNext = true
	return &syntax.Expr{Op: syntax.NextRef, Index: sym.index}
}
