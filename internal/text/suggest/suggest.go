// Package suggest finds the name that a user probably meant.
package suggest

import (
	"cmp"
	"strings"
	"unicode/utf8"
)

// maxLength bounds the quadratic cost of comparing two names, in bytes.
const maxLength = 200

// Nearest returns the first of the candidates that are closest to word, and
// false if none is close enough to be a slip. Letter case counts for least.
func Nearest(word string, candidates []string) (string, bool) {
	if word == "" || len(word) > maxLength {
		return "", false
	}
	lower := strings.ToLower(word)
	length := utf8.RuneCountInString(word)
	allowed := min(max(length/3, 1), length-1)

	best, least := "", allowed+1
	for _, candidate := range candidates {
		if len(candidate) > maxLength {
			continue
		}
		if d := distance([]rune(lower), []rune(strings.ToLower(candidate))); d < least {
			best, least = candidate, d
		}
	}
	if best != "" {
		return best, true
	}
	for _, candidate := range candidates {
		if length >= 3 && strings.HasPrefix(strings.ToLower(candidate), lower) {
			return candidate, true
		}
	}
	return "", false
}

// Hint returns "; did you mean NAME?" to end a message with, or "" if no
// candidate is near.
func Hint(word string, candidates []string) string {
	if name, ok := Nearest(word, candidates); ok {
		return "; did you mean " + name + "?"
	}
	return ""
}

// HintOrList is Hint, but lists the candidates after the words of lead if none is near.
func HintOrList(word string, candidates []string, lead string) string {
	return cmp.Or(Hint(word, candidates), "; "+lead+" "+strings.Join(candidates, ", "))
}

// distance counts the insertions, deletions, substitutions and swaps of
// neighbours that turn a into b (the optimal string alignment distance).
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, old, row = old, row, older
		row[0] = i
		for j := 1; j <= len(b); j++ {
			substitution := old[j-1]
			if a[i-1] != b[j-1] {
				substitution++
			}
			row[j] = min(substitution, old[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(b)]
}
