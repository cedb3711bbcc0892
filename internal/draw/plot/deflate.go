package plot

import (
	"bytes"
	"encoding/binary"
	"hash/adler32"
	"runtime"
	"slices"
	"sync"

	"github.com/klauspost/compress/flate"
)

const (
	// pieceBytes is long enough that little is lost by compressing pieces apart. It does
	// not depend on the machine, so neither do the files.
	pieceBytes   = 256 << 10
	deflateLevel = 1
)

// deflater makes one zlib stream (RFC 1950) of pieces that are compressed side by
// side. Each ends on a whole byte, so that they can simply be joined.
type deflater struct {
	emit     func([]byte)
	filling  *piece
	pending  []*piece // in order
	checksum uint32
}

type piece struct {
	plain    []byte
	packed   bytes.Buffer
	checksum uint32
	done     sync.WaitGroup
}

var (
	pieces      = sync.Pool{New: func() any { return new(piece) }}
	compressors = sync.Pool{New: func() any {
		w, _ := flate.NewWriter(nil, deflateLevel) // fails for an unknown level only
		return w
	}}
)

// newDeflater starts a stream. emit gets its parts in order, on the caller's goroutine.
func newDeflater(emit func([]byte)) *deflater {
	d := &deflater{emit: emit, filling: newPiece(), checksum: adler32.Checksum(nil)}
	d.filling.packed.WriteString("\x78\x01") // deflate, with a window of 32 KiB
	return d
}

func newPiece() *piece {
	p := pieces.Get().(*piece)
	p.plain = slices.Grow(p.plain[:0], pieceBytes)
	p.packed.Reset()
	return p
}

// next returns the next n bytes of the stream, which the caller fills before its next call.
func (d *deflater) next(n int) []byte {
	if filled := len(d.filling.plain); filled > 0 && filled+n > pieceBytes {
		d.compress((*flate.Writer).Flush)
		d.filling = newPiece()
		for len(d.pending) > 2*runtime.GOMAXPROCS(0) {
			d.emitOldest()
		}
	}
	filled := len(d.filling.plain)
	d.filling.plain = slices.Grow(d.filling.plain, n)[:filled+n]
	return d.filling.plain[filled:]
}

func (d *deflater) compress(end func(*flate.Writer) error) {
	p := d.filling
	d.pending = append(d.pending, p)
	p.done.Go(func() {
		w := compressors.Get().(*flate.Writer)
		defer compressors.Put(w)
		w.Reset(&p.packed)
		_, _ = w.Write(p.plain) // a buffer cannot fail
		_ = end(w)
		p.checksum = adler32.Checksum(p.plain)
	})
}

func (d *deflater) emitOldest() {
	p := d.pending[0]
	d.pending = d.pending[1:]
	p.done.Wait()
	d.checksum = joinAdler32(d.checksum, p.checksum, len(p.plain))
	d.emit(p.packed.Bytes())
	pieces.Put(p)
}

func (d *deflater) close() {
	d.compress((*flate.Writer).Close)
	for len(d.pending) > 0 {
		d.emitOldest()
	}
	d.emit(binary.BigEndian.AppendUint32(nil, d.checksum))
}

// joinAdler32 returns the checksum of two texts, given that of each and the second's length.
// Its low half is 1 plus the sum of the bytes, and its high half the sum of the low half after
// each byte (RFC 1950, section 2.2). So the first text adds its bytes' sum at each later byte.
func joinAdler32(first, second uint32, length int) uint32 {
	const modulus = 65521
	sum := uint64(first&0xffff) + modulus - 1
	low := (sum + uint64(second&0xffff)) % modulus
	high := (uint64(first>>16) + uint64(second>>16) + sum*uint64(length)) % modulus
	return uint32(high<<16 | low)
}
