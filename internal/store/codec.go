package store

import (
	"errors"
	"fmt"
	"runtime"
	"sync"
	"unsafe"

	"github.com/klauspost/compress/zstd"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

// Element is the Go type of an array's elements. orbit.Class counts as uint8.
type Element interface {
	orbit.Class | uint8 | int32 | float64
}

// Bytes returns the memory of values, which is their stored form: every
// processor that dynatlas runs on is little-endian.
func Bytes[T Element](values []T) []byte {
	var element T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(element)))
}

// fromBytes is the inverse of Bytes. data must be aligned for T.
func fromBytes[T Element](data []byte) []T {
	var element T
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(data))), len(data)/int(unsafe.Sizeof(element)))
}

// columnBytes returns the stored form of a column, or no type if it is none.
func columnBytes(column any) ([]byte, Type) {
	switch values := column.(type) {
	case []orbit.Class:
		return Bytes(values), Uint8
	case []uint8:
		return values, Uint8
	case []int32:
		return Bytes(values), Int32
	case []float64:
		return Bytes(values), Float64
	}
	return nil, ""
}

// fill sets data to what an array of type t holds where nothing is stored.
func fill(data []byte, t Type) {
	if t != Float64 {
		clear(data)
		return
	}
	values := fromBytes[float64](data)
	for i := range values {
		values[i] = orbit.NaN
	}
}

// buffer is reusable memory, aligned for every element type.
type buffer struct{ words []float64 }

var buffers = sync.Pool{New: func() any { return new(buffer) }}

func newBuffer() *buffer { return buffers.Get().(*buffer) }

func (b *buffer) release() { buffers.Put(b) }

func (b *buffer) bytes(size int) []byte {
	if words := (size + 7) / 8; words > len(b.words) {
		b.words = make([]float64, words)
	}
	return Bytes(b.words)[:size]
}

// packedLimit bounds the compressed size of so many bytes.
func packedLimit(size int) int { return size + size/128 + 1024 }

// must returns the result of a call whose arguments are ours, and cannot be wrong.
func must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

func newEncoder(entropyCoding bool) func() *zstd.Encoder {
	return sync.OnceValue(func() *zstd.Encoder {
		return must(zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderCRC(true),
			zstd.WithWindowSize(1<<20), zstd.WithNoEntropyCompression(!entropyCoding)))
	})
}

var (
	integerEncoder = newEncoder(true)
	// Mantissas are noise, so only runs (of NaN, mostly) are worth looking for.
	floatEncoder = newEncoder(false)

	decoder = sync.OnceValue(func() *zstd.Decoder {
		return must(zstd.NewReader(nil, zstd.WithDecoderConcurrency(runtime.GOMAXPROCS(0)), zstd.WithDecodeAllCapLimit(true)))
	})
)

// pack compresses a chunk into one zstd frame that ends in a checksum.
func pack(into *buffer, data []byte, t Type) []byte {
	encoder := integerEncoder
	if t == Float64 {
		encoder = floatEncoder
	}
	return encoder().EncodeAll(data, into.bytes(packedLimit(len(data)))[:0])
}

// unpack decompresses a chunk, which must fill data exactly.
func unpack(data, packed []byte) error {
	got, err := decoder().DecodeAll(packed, data[:0])
	switch {
	case errors.Is(err, zstd.ErrCRCMismatch):
		return errors.New("its checksum is wrong")
	case err != nil:
		return fmt.Errorf("it does not decompress: %w", err)
	case len(got) != len(data):
		return fmt.Errorf("it holds %d bytes, not %d", len(got), len(data))
	}
	if &got[0] != &data[0] {
		copy(data, got)
	}
	return nil
}
