package parse

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endToken tokenKind = iota // of a line from the scanner, of a statement in the parser
	nameToken
	numberToken
	operatorToken
	commentToken // after % or //, which other languages use as operators
	faultToken   // what cannot be read; its text is the message
)

type token struct {
	kind       tokenKind
	spaced     bool   // white space comes before it
	raised     bool   // part of a superscript
	text       string // in its normal spelling
	start, end int
}

func (t token) is(operator string) bool { return t.kind == operatorToken && t.text == operator }
func (t token) isWord(word string) bool {
	return (t.kind == nameToken || t.kind == operatorToken) && t.text == word
}
func (t token) opens() bool  { return t.is("(") || t.is("[") || t.is("{") }
func (t token) closes() bool { return t.is(")") || t.is("]") || t.is("}") }

// endsOperand reports whether an expression can end with t.
func (t token) endsOperand() bool {
	return t.kind == nameToken || t.kind == numberToken || t.closes() || t.is("'") || t.is("|")
}

var (
	numberPattern = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eEdD][-+−–]?\d+)?`)
	plainNumber   = strings.NewReplacer("d", "e", "D", "e", "−", "-", "–", "-")

	// continuation is the mark of MATLAB, the shell or Fortran that joins two lines.
	continuation = regexp.MustCompile(`^(\.\.\..*|[\\&…][ \t]*([#%].*|//.*)?)(\n|$)`)

	// bracedSubscript is part of a name, as in m_{1} or K_{max}, and no time index.
	bracedSubscript = regexp.MustCompile(`^\{(\d+|[\pL\d]{2,}|[^\PLijknt])\}`)
)

type scanner struct {
	text   string
	at     int
	spaced bool
	tokens []token
}

// scan returns the tokens of text. Each line ends with an endToken.
func scan(text string) []token {
	s := &scanner{text: text}
	for s.at < len(s.text) {
		s.next()
	}
	s.emit(endToken, "", 0)
	return s.tokens
}

// emit adds a token that takes the next size bytes.
func (s *scanner) emit(kind tokenKind, text string, size int) {
	s.tokens = append(s.tokens, token{kind: kind, text: text, start: s.at, end: s.at + size, spaced: s.spaced})
	s.at += size
	s.spaced = false
}

func (s *scanner) faultf(size int, format string, args ...any) {
	s.emit(faultToken, fmt.Sprintf(format, args...), size)
}

func (s *scanner) skip(size int) {
	s.at += size
	s.spaced = true
}

func (s *scanner) next() {
	rest := s.text[s.at:]
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case r == '\n', r == '\u2028', r == '\u2029', r == '\u0085':
		s.emit(endToken, "", size)
	case unicode.IsSpace(r), unicode.Is(unicode.Cf, r), r == '$', r == '\x1a':
		s.skip(size)
	case r == '#', strings.HasPrefix(rest, "```"): // a fence comes with text copied from Markdown
		line, _, _ := strings.Cut(rest, "\n")
		s.skip(len(line))
	case r == '%', strings.HasPrefix(rest, "//"):
		line, _, _ := strings.Cut(rest, "\n")
		s.emit(commentToken, line, len(line))
	case strings.ContainsRune(`.\&…`, r) && continuation.MatchString(rest):
		s.skip(len(continuation.FindString(rest)))
	case isDigit(r), r == '.' && len(rest) > 1 && isDigit(rune(rest[1])):
		s.number(rest)
	case strings.ContainsRune(superscripts, r):
		s.superscript()
	case strings.ContainsRune(timeScripts, r):
		s.emit(operatorToken, "{", 0)
		s.script(timeScripts + "₀₁₂₃₄₅₆₇₈₉")
		s.emit(operatorToken, "}", 0)
	case startsName(r):
		s.name(0)
	case r == '\\':
		s.latex(rest[1:])
	case strings.HasPrefix(rest, "&="): // LaTeX's alignment
		s.skip(1)
	default:
		s.operator(r, size)
	}
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func (s *scanner) number(rest string) {
	text := numberPattern.FindString(rest)
	if strings.HasPrefix(rest[len(text)-1:], "...") {
		text = text[:len(text)-1]
	}
	if _, err := strconv.ParseFloat(plainNumber.Replace(text), 64); err != nil {
		s.faultf(len(text), "%s is too large for a 64-bit number", clip(text))
		return
	}
	s.emit(numberToken, text, len(text))
}

func (t token) value() float64 {
	x, _ := strconv.ParseFloat(plainNumber.Replace(t.text), 64) // the scanner checked it
	return x
}

// name scans a name that begins after prefix bytes.
func (s *scanner) name(prefix int) {
	rest := s.text[s.at+prefix:]
	size := len(rest) - len(strings.TrimLeftFunc(rest, continuesName))
	name := rest[:size]
	if strings.HasSuffix(name, "_") {
		if match := bracedSubscript.FindStringSubmatch(rest[size:]); match != nil {
			name += match[1]
			size += len(match[0])
		} else if len(name) > 1 && strings.HasPrefix(rest[size:], "{") {
			name = name[:len(name)-1]
		}
	}
	s.emit(nameToken, normalName(name), prefix+size)
}

// superscript scans x⁻² as x^(-2).
func (s *scanner) superscript() {
	first := len(s.tokens)
	s.emit(operatorToken, "^", 0)
	s.emit(operatorToken, "(", 0)
	s.script(superscripts)
	s.emit(operatorToken, ")", 0)
	for i := first; i < len(s.tokens); i++ {
		s.tokens[i].raised = true
	}
}

// script scans a run of the raised or lowered characters in set.
func (s *scanner) script(set string) {
	first := len(s.tokens)
	for _, r := range s.text[s.at:] {
		if !strings.ContainsRune(set, r) {
			return
		}
		plain, size := plainRune(r), utf8.RuneLen(r)
		last := len(s.tokens) - 1
		switch {
		case isDigit(plain) && last >= first && s.tokens[last].kind == numberToken:
			if len(s.tokens[last].text) > 20 {
				s.faultf(size, "this number is too long")
				return
			}
			s.at += size
			s.tokens[last].text += string(plain)
			s.tokens[last].end = s.at
		case isDigit(plain):
			s.emit(numberToken, string(plain), size)
		case unicode.IsLetter(plain):
			s.emit(nameToken, string(plain), size)
		default:
			s.emit(operatorToken, operators[string(plain)], size)
		}
	}
}

// latex scans a command; rest follows its backslash.
func (s *scanner) latex(rest string) {
	command := rest[:len(rest)-len(strings.TrimLeftFunc(rest, unicode.IsLetter))]
	operator, isOperator := latexOperators[command]
	switch {
	case isOperator && operator == "":
		s.skip(1 + len(command))
	case isOperator:
		s.emit(operatorToken, operator, 1+len(command))
	case command != "":
		s.name(1)
	case strings.HasPrefix(rest, `\`):
		s.emit(endToken, "", 2)
	case rest != "" && strings.ContainsRune(",;! ", rune(rest[0])):
		s.skip(2)
	default:
		s.faultf(1, `a \ continues a line only at its end; to divide, write /`)
	}
}

func (s *scanner) operator(r rune, size int) {
	if s.at+2 <= len(s.text) {
		if operator, ok := operators[s.text[s.at:s.at+2]]; ok {
			s.emit(operatorToken, operator, 2)
			return
		}
	}
	if 0xFF00 <= r && r <= 0xFF5E { // full-width, from an East Asian keyboard
		r = plainRune(r)
	}
	operator, ok := operators[string(r)]
	switch {
	case ok:
		s.emit(operatorToken, operator, size)
	case r == '?':
		s.faultf(size, "there is no ? operator; write if(condition, a, b)")
	case r == '&':
		s.faultf(size, "there is no & operator; write and")
	case unicode.Is(unicode.No, r) && strings.Contains(plainText(r), "⁄"):
		s.faultf(size, "write %c as (%s)", r, strings.Replace(plainText(r), "⁄", "/", 1))
	default:
		s.faultf(size, "unexpected character %q (%U)", r, r)
	}
}
