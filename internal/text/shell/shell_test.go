//go:build unix

package shell

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestShellReadsTheWordsBack(t *testing.T) {
	words := []string{"plain", "", "my run", "$HOME;x", "it's", `"\`, "`id`", "*", "~", "#", "a\nb", "β=1,γ=2", "!", "{a,b}", "=x", "%1"}
	output, err := exec.Command("sh", "-c", `printf '%s\0' `+Join(words...)).Output()
	if got := strings.Split(strings.TrimSuffix(string(output), "\x00"), "\x00"); err != nil || !slices.Equal(got, words) {
		t.Errorf("got %q, %v; want %q", got, err, words)
	}
}

func TestPrintIsOneLineAndExact(t *testing.T) {
	const text = "-x' = 100%s \\n \\c\r\n\t$(β)\n\n"
	line := Print(text)
	if got, err := exec.Command("sh", "-c", line).Output(); err != nil || string(got) != text || strings.Contains(line, "\n") {
		t.Errorf("%s prints %q, %v", line, got, err)
	}
}

func TestWindowsGetsDoubleQuotesWhereTheyAreSafe(t *testing.T) {
	for word, want := range map[string]string{"C:/out": "C:/out", "my run": `"my run"`, "it's": `"it's"`, "$HOME;x": "'$HOME;x'"} {
		if got := quote(word, true); got != want {
			t.Errorf("%s is quoted as %s, want %s", word, got, want)
		}
	}
}
