package table

import (
	"strings"
	"unicode"
)

// split appends the cells of text to cells. The separator ' ' stands for any
// run of blanks. open reports a quote that is not closed in text.
//
// Unlike encoding/csv, it takes a quote that does not enclose a whole cell as
// plain text, so one stray quote spoils one cell and not the rows below it.
func split(cells []string, text string, separator byte) (_ []string, open bool) {
	blanks := " \t"
	switch separator {
	case '\t':
		blanks = " "
	case '|':
		text = strings.TrimSuffix(strings.TrimPrefix(strings.TrimSpace(text), "|"), "|")
	}
	for more := true; more; {
		for text != "" && (text[0] == ' ' || text[0] == '\t' && separator != '\t') {
			text = text[1:]
		}
		if separator == ' ' && text == "" {
			break
		}
		if strings.HasPrefix(text, `"`) {
			cell, rest, closed := unquote(text)
			open = open || !closed
			after := strings.TrimLeft(rest, blanks)
			if closed && (after == "" || after[0] == separator || separator == ' ' && after != rest) {
				cells = append(cells, cell)
				if text, more = after, after != ""; more && separator != ' ' {
					text = text[1:]
				}
				continue
			}
		}
		end := strings.IndexByte(text, separator)
		if separator == ' ' {
			end = strings.IndexAny(text, blanks)
		}
		cell := text
		if more = end >= 0; more {
			cell, text = text[:end], text[end+1:]
		}
		cells = append(cells, trim(cell))
	}
	return cells, open
}

// unquote reads the quoted cell that begins text, in which "" is a quote.
func unquote(text string) (cell, rest string, closed bool) {
	for i := 1; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if i+1 == len(text) || text[i+1] != '"' {
			return strings.ReplaceAll(text[1:i], `""`, `"`), text[i+1:], true
		}
		i++
	}
	return "", "", false
}

// trim removes spaces of any kind, and the invisible marks and NULs that exports leave.
func trim(cell string) string {
	if cell == "" || isGraphicASCII(cell[0]) && isGraphicASCII(cell[len(cell)-1]) {
		return cell
	}
	return strings.TrimFunc(cell, func(r rune) bool {
		return unicode.IsSpace(r) || r == 0 || r == '\x1a' || r == '\uFEFF' || r == '\u200B'
	})
}

func isGraphicASCII(b byte) bool { return ' ' < b && b <= '~' }
