// Package shell writes command lines that a POSIX shell reads back as they were
// meant, and that suit cmd.exe and PowerShell too when written on Windows.
package shell

import (
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

// Command returns the line that runs a command of dynatlas on a file or a folder.
// Every message that offers such a command must take it from here.
func Command(name, path string, flags ...string) string {
	return Join(append([]string{"dynatlas", name, Path(path)}, flags...)...)
}

// Path spells a path so that no command takes it for a flag. Call it last, since
// cleaning a path undoes it.
func Path(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	return filepath.ToSlash(path)
}

// Print returns one line that writes text to standard output.
func Print(text string) string {
	return Join("printf", "%b", strings.NewReplacer(`\`, `\\`, "\n", `\n`, "\r", `\r`, "\t", `\t`).Replace(text))
}

// Join returns a command line of words, quoting those that need it.
func Join(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = quote(word, runtime.GOOS == "windows")
	}
	return strings.Join(quoted, " ")
}

// plainWord has no leading =, which zsh expands to the path of a command.
var plainWord = regexp.MustCompile(`^[\pL\pN_./:,+%-][\pL\pN_./:=,+@%-]*$`)

func quote(word string, windows bool) string {
	switch {
	case plainWord.MatchString(word):
		return word
	case windows && !strings.ContainsAny(word, "\"$`!\\"): // cmd.exe knows no single quotes
		return `"` + word + `"`
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
