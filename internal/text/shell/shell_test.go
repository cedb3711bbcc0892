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
