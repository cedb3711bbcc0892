package parse

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/text/suggest"
)

// symbolKind is what a name stands for, as messages say it.
type symbolKind string

const (
	paramSymbol      symbolKind = "a parameter"
	stateSymbol      symbolKind = "a state"
	letSymbol        symbolKind = "a let"
	observableSymbol symbolKind = "an observable"
	clockSymbol      symbolKind = "the clock"
)

type symbol struct {
	name  string
	kind  symbolKind
	index int // in the System's list of that kind
	pos   int // of the declaration

	defined    bool       // its line has been read; for a state, its update
	operations int        // of a let or an observable, with the lets it uses written out
	usesNext   bool       // a let that depends on a primed state
	update     *statement // of a state, wherever in the text it is
}

// Scope holds a model's names, and the system built from them.
type Scope struct {
	System  *syntax.System
	symbols map[string]*symbol
	aliases map[string]*symbol // by spelled-out name; nil where two names share one
	names   []string           // in the order of the text

	// The updates' left sides fix how time is written: x(n+1) gives the index
	// "n" with present 0, and x[t] gives "t" with present -1.
	index   string
	present int
}

func newScope() *Scope {
	return &Scope{System: new(syntax.System), symbols: map[string]*symbol{}, aliases: map[string]*symbol{}}
}

// Params returns a scope in which names[i] is parameter i.
func Params(names []string) *Scope {
	s := newScope()
	for i, name := range names {
		s.add(&symbol{name: normalName(name), kind: paramSymbol, index: i})
	}
	return s
}

// Params returns the names of the parameters, in the order of the System.
func (s *Scope) Params() []string { return s.namesOf(paramSymbol) }

// States returns the names of the states, in the order of the System.
func (s *Scope) States() []string { return s.namesOf(stateSymbol) }

func (s *Scope) namesOf(kind symbolKind) (names []string) {
	for _, name := range s.names {
		if s.symbols[name].kind == kind {
			names = append(names, name)
		}
	}
	return names
}

// Var returns the parameter or state of that name. An error calls the scope model.
func (s *Scope) Var(name, model string) (syntax.Var, error) {
	switch sym := s.lookup(normalName(name)); {
	case sym == nil:
		names := slices.Concat(s.Params(), s.States())
		return syntax.Var{}, fmt.Errorf("%s has no parameter or state %q%s", model, name, suggest.HintOrList(name, names, "it has"))
	case sym.kind != paramSymbol && sym.kind != stateSymbol:
		return syntax.Var{}, fmt.Errorf("%s is %s of %s, not a parameter or a state", name, sym.kind, model)
	default:
		return syntax.Var{IsState: sym.kind == stateSymbol, Index: sym.index}, nil
	}
}

func (s *Scope) add(sym *symbol) {
	s.symbols[sym.name] = sym
	s.names = append(s.names, sym.name)
	alias := spelledOut.Replace(sym.name)
	if _, taken := s.aliases[alias]; taken {
		sym = nil
	}
	s.aliases[alias] = sym
}

// lookup returns the symbol declared as name, or else the only one that differs
// from it as β does from beta. It returns nil if there is none.
func (s *Scope) lookup(name string) *symbol {
	if sym := s.symbols[name]; sym != nil || name == "pi" {
		return sym
	}
	return s.aliases[spelledOut.Replace(name)]
}

func isPi(name string) bool { return name == "pi" || name == "π" }

// unknownHint ends the message about a name that was not declared.
func (s *Scope) unknownHint(name string, called bool) string {
	base := strings.TrimRight(name, "23456789")
	switch {
	case s.System == nil: // a comment is being tried, and nobody reads the message
		return ""
	case len(name) == len(base)+1 && s.lookup(base) != nil && s.lookup(base).kind == stateSymbol:
		return "; for a power, write " + base + "^" + name[len(base):] // a PDF loses the superscript
	case name == "e":
		return "; for the exponential write exp(x), and exp(1) for the constant"
	case name == s.index:
		return "; to use the step count, declare its period: clock " + name + " mod 12"
	}
	functionNames := slices.Sorted(maps.Keys(functions))
	candidates := slices.Concat(s.names, []string{"pi"})
	if called {
		candidates = slices.Concat(functionNames, candidates)
	}
	for _, candidate := range candidates {
		if strings.EqualFold(candidate, name) {
			return "; did you mean " + candidate + "? Names are case-sensitive"
		}
	}
	if factors := s.factors(name, called, map[string]bool{}); len(factors) > 1 {
		return "; for a product, write " + strings.Join(factors, "*")
	}
	return suggest.Hint(name, candidates)
}

// factors splits run-together names such as "βSI", or returns nil. If called,
// the last may be a function. failed remembers the tails that do not split.
func (s *Scope) factors(text string, called bool, failed map[string]bool) []string {
	const longest = 64
	if len(text) > longest || failed[text] {
		return nil
	}
	known := func(name string) bool {
		return s.lookup(name) != nil || isPi(name) || s.gluedState(name) != nil
	}
	if _, isFunction := functions[text]; known(text) || called && isFunction {
		return []string{text}
	}
	for cut := len(text) - 1; cut > 0; cut-- {
		if known(text[:cut]) {
			if rest := s.factors(text[cut:], called, failed); rest != nil {
				return append([]string{text[:cut]}, rest...)
			}
		}
	}
	failed[text] = true
	return nil
}
