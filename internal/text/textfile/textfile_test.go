package textfile

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestNewReader(t *testing.T) {
	long := strings.Repeat("β\r\n", 50_000) // characters and line endings straddle the buffers
	for saved, want := range map[string]string{
		"":                                 "",
		"\uFEFFa\r\nb\rc\r\r\nd\r":         "a\nb\nc\nd\n",
		"caf\xe9 \x96 é":                   "café – é",
		"\xff\xfe\xb2\x03\r\x00\n\x00":     "β\n",
		"\x00a\x00,\x00b":                  "a,b",
		"a\x00,\x00b\x00\r\x00\n\x001\x00": "a,b\n1",
		long:                               strings.Repeat("β\n", 50_000),
	} {
		got, err := io.ReadAll(NewReader(iotest.OneByteReader(strings.NewReader(saved))))
		if err != nil || string(got) != want {
			t.Errorf("%.20q reads as %.20q, %v; want %.20q", saved, got, err, want)
		}
	}
}

func TestReadErrorIsKept(t *testing.T) {
	broken := errors.New("broken")
	if _, err := io.ReadAll(NewReader(iotest.ErrReader(broken))); !errors.Is(err, broken) {
		t.Errorf("error = %v", err)
	}
}
