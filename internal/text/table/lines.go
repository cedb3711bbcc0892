package table

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/dynatlas/dynatlas/internal/text/textfile"
)

const (
	maxLineBytes = 1 << 20

	// The header and the decimal mark are looked for in this much of the file.
	sampleLines = 1000
	sampleBytes = 1 << 20
)

// lines is a queue of a file's lines, with a look ahead.
type lines struct {
	scanner *bufio.Scanner
	ahead   []string
	number  int   // of lines dropped
	err     error // why there are no more
}

func newLines(r io.Reader) *lines {
	scanner := bufio.NewScanner(textfile.NewReader(r))
	scanner.Buffer(make([]byte, 64<<10), maxLineBytes)
	return &lines{scanner: scanner}
}

// peek returns the line that lies n places ahead.
func (l *lines) peek(n int) (string, bool) {
	for len(l.ahead) <= n {
		if l.err != nil {
			return "", false
		}
		if l.scanner.Scan() {
			l.ahead = append(l.ahead, l.scanner.Text())
		} else if l.err = cmp.Or(l.scanner.Err(), io.EOF); errors.Is(l.err, bufio.ErrTooLong) {
			l.err = fmt.Errorf("line %d is longer than the limit of 1 MB", l.number+len(l.ahead)+1)
		}
	}
	return l.ahead[n], true
}

func (l *lines) drop(n int) {
	l.number += n
	if n == len(l.ahead) {
		l.ahead = l.ahead[:0]
	} else {
		l.ahead = l.ahead[n:]
	}
}

// sample returns the first lines, which are valid until the next peek.
func (l *lines) sample() []string {
	for n, size := 0, 0; n < sampleLines && size < sampleBytes; n++ {
		line, _ := l.peek(n)
		size += len(line)
	}
	return l.ahead
}
