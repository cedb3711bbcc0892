// Package textfile reads text in the encodings that editors and spreadsheets save.
package textfile

import (
	"bufio"
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// NewReader returns the text of r as UTF-8 with "\n" for every line ending and
// no byte-order mark. It takes UTF-8 and UTF-16, with or without a mark; a byte
// that is not valid UTF-8 is read as Windows-1252.
func NewReader(r io.Reader) io.Reader {
	buffered := bufio.NewReaderSize(r, 64<<10)
	head, err := buffered.Peek(64)
	r = buffered
	if err != nil && err != io.EOF {
		r = io.MultiReader(bytes.NewReader(head), failedReader{err})
	}
	if order, ok := utf16Order(head); ok {
		r = transform.NewReader(r, unicode.UTF16(order, unicode.UseBOM).NewDecoder())
	} else if bytes.HasPrefix(head, []byte("\uFEFF")) {
		_, _ = io.CopyN(io.Discard, r, 3) // the bytes are already in memory
	}
	return transform.NewReader(r, cleaner{})
}

type failedReader struct{ err error }

func (f failedReader) Read([]byte) (int, error) { return 0, f.err }

// utf16Order recognises UTF-16 by its mark, or by the zero bytes of ASCII letters.
func utf16Order(head []byte) (unicode.Endianness, bool) {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte{0xFF, 0xFE}), zeros[0] == 0 && zeros[1] > len(head)/4:
		return unicode.LittleEndian, true
	case bytes.HasPrefix(head, []byte{0xFE, 0xFF}), zeros[1] == 0 && zeros[0] > len(head)/4:
		return unicode.BigEndian, true
	}
	return unicode.BigEndian, false
}

// cleaner unifies line endings and repairs what is not UTF-8.
type cleaner struct{ transform.NopResetter }

func (cleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		rest := src[read:]
		if n := copy(dst[written:], rest[:plainLength(rest[:min(len(rest), len(dst)-written)])]); n > 0 {
			written, read = written+n, read+n
			continue
		}
		r, size := rune(rest[0]), 1
		switch {
		case r == '\r':
			if len(rest) < 3 && !atEOF {
				return written, read, transform.ErrShortSrc
			}
			r = '\n'
			if bytes.HasPrefix(rest, []byte("\r\n")) {
				size = 2
			} else if bytes.HasPrefix(rest, []byte("\r\r\n")) { // CRLF written in Windows' text mode
				size = 3
			}
		case r >= utf8.RuneSelf:
			if !atEOF && !utf8.FullRune(rest) {
				return written, read, transform.ErrShortSrc
			}
			if r, size = utf8.DecodeRune(rest); size == 1 {
				r = charmap.Windows1252.DecodeByte(rest[0])
			}
		}
		written += utf8.EncodeRune(dst[written:], r)
		read += size
	}
	return written, read, nil
}

// plainLength returns how many bytes at the start of text need no cleaning.
func plainLength(text []byte) int {
	for i, c := range text {
		if c == '\r' || c >= utf8.RuneSelf {
			return i
		}
	}
	return len(text)
}
