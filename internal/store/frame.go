package store

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/cespare/xxhash/v2"
)

// Most chunks hold only noise (the mantissas of exponents) and long runs of one value (NaN, a
// period, a budget). This file writes such a chunk as a zstd frame (RFC 8878, section 3.1.1)
// in one pass, where a general encoder copies it four times and searches it in vain.

const (
	largestBlock = 128 << 10
	// shortestRun is the first length of a match from which on each code doubles the range.
	shortestRun = 131
	// probeStride, in bytes, is short enough to meet every run twice.
	probeStride = 64
	// The general encoder is worth its time once other repeats take this share of a byte for each
	// element. That is little beside the eight bytes of an exponent.
	mostWasted = 0.5
)

const (
	rawBlock        = 0
	compressedBlock = 2
)

// appendPlainFrame appends a frame of data, whose elements have 4 or 8 bytes and whose rows
// have so many. It reports false if the general encoder would do clearly better.
func appendPlainFrame(frame, data []byte, element, row int) ([]byte, bool) {
	// The magic number; a checksum and a size of 4 bytes; a window of one block.
	frame = binary.LittleEndian.AppendUint32(append(frame, 0x28, 0xb5, 0x2f, 0xfd, 0x84, 0x38), uint32(len(data)))
	repeatsAt := func(i, distance int) bool {
		return binary.LittleEndian.Uint64(data[i:]) == binary.LittleEndian.Uint64(data[i-distance:])
	}
	written, allowed := 0, int(mostWasted*float64(len(data)/element))/probeStride
	for probe := 8; probe+8 <= len(data) && allowed >= 0; probe += probeStride {
		if !repeatsAt(probe, element) {
			if probe >= row && repeatsAt(probe, row) {
				allowed--
			}
			continue
		}
		from, to := probe, probe+8
		for from-8 >= max(written, element) && repeatsAt(from-8, element) {
			from -= 8
		}
		const leap = 256
		for to+leap <= len(data) && bytes.Equal(data[to:to+leap], data[to-element:to-element+leap]) {
			to += leap
		}
		for to+8 <= len(data) && repeatsAt(to, element) {
			to += 8
		}
		if to-from < shortestRun {
			allowed--
			continue
		}
		frame = appendRaw(frame, data[written:from])
		for written = from; to-written >= shortestRun; {
			length := min(to-written, largestBlock)
			frame, written = appendRun(frame, element, length), written+length
		}
		probe = to
	}
	if allowed < 0 {
		return nil, false
	}
	const last = 1
	frame = append(appendRaw(frame, data[written:]), last, 0, 0) // an empty block ends it
	return binary.LittleEndian.AppendUint32(frame, uint32(xxhash.Sum64(data))), true
}

func appendBlockHeader(frame []byte, kind, size int) []byte {
	header := size<<3 | kind<<1
	return append(frame, byte(header), byte(header>>8), byte(header>>16))
}

func appendRaw(frame, data []byte) []byte {
	for len(data) > 0 {
		size := min(len(data), largestBlock)
		frame, data = append(appendBlockHeader(frame, rawBlock, size), data[:size]...), data[size:]
	}
	return frame
}

// appendRun appends a block that repeats the last element for length bytes. It has no
// literals and one sequence, each of whose three tables holds a single code.
func appendRun(frame []byte, element, length int) []byte {
	const (
		bias           = 3 // is added to offsets, and taken from lengths
		singleCodes    = 0b01_01_01_00
		lengthCodeBase = 36
	)
	// A code gives the top bit of a number, and the stream the others: read from its end,
	// a 1, the offset's and the length's. The offset's own top bit serves as that 1.
	offset, extra := uint(element+bias), uint(length-bias)
	offsetBits, lengthBits := bits.Len(offset)-1, bits.Len(extra)-1
	stream := offset<<lengthBits | extra&^(1<<lengthBits)
	block := []byte{0, 1, singleCodes, 0, byte(offsetBits), byte(lengthCodeBase + lengthBits), byte(stream), byte(stream >> 8), byte(stream >> 16)}
	block = block[:7+(offsetBits+lengthBits)/8]
	return append(appendBlockHeader(frame, compressedBlock, len(block)), block...)
}
