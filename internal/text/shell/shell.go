// Package shell writes command lines that a POSIX shell reads back as they were meant.
package shell

import (
	"regexp"
	"strings"
)

var plainWord = regexp.MustCompile(`^[\pL\pN_./:=,+@%-]+$`)

// Command returns the line that runs a command of dynatlas on a file or a folder.
func Command(name, path string, flags ...string) string {
	if strings.HasPrefix(path, "-") { // or it would be taken for a flag
		path = "./" + path
	}
	return Join(append([]string{"dynatlas", name, path}, flags...)...)
}

// Join returns a command line of words, quoting those that need it.
func Join(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
