package suggest

import "testing"

func TestNearest(t *testing.T) {
	names := []string{"x", "beta", "delta", "transient", "sir_allen", "sir_allen3"}
	for word, want := range map[string]string{
		"X": "x", "bta": "beta", "detla": "delta", "trans": "transient", "sir-allen": "sir_allen",
		"y": "", "": "", "gamma": "",
	} {
		if got, ok := Nearest(word, names); got != want || ok != (want != "") {
			t.Errorf("Nearest(%q) = %q, %v; want %q", word, got, ok, want)
		}
	}
}
