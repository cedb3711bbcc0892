package store

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

// runsAndNoise returns stretches of one value and of noise, of every order of length.
func runsAndNoise[T int32 | float64](random *rand.Rand, count int, noise func() T) (values []T) {
	for len(values) < count {
		length := 1 + random.IntN(2<<random.IntN(17))
		if random.IntN(2) == 0 {
			values = append(values, slices.Repeat([]T{noise()}, length)...)
			continue
		}
		for range length {
			values = append(values, noise())
		}
	}
	return values[:count]
}

// The decoder is another's, and checks the checksum too.
func TestPlainFramesDecode(t *testing.T) {
	random, plain := rand.New(rand.NewPCG(1, 2)), 0
	const trials = 100
	for range trials {
		count := 1 + random.IntN(2<<random.IntN(17))
		for element, data := range map[int][]byte{4: Bytes(runsAndNoise(random, count, random.Int32)), 8: Bytes(runsAndNoise(random, count, random.Float64))} {
			frame, ok := appendPlainFrame(nil, data, element, 256*element)
			if !ok {
				continue
			}
			plain++
			got := make([]byte, len(data))
			if err := unpack(got, frame); err != nil || !bytes.Equal(got, data) || len(frame) >= packedLimit(len(data)) {
				t.Fatalf("%d elements of %d bytes do not come back from a frame of %d: %v", count, element, len(frame), err)
			}
		}
	}
	if plain < trials {
		t.Errorf("only %d of %d chunks got a plain frame", plain, 2*trials)
	}
}

func TestRepetitiveChunksShrink(t *testing.T) {
	const side = 256
	random := rand.New(rand.NewPCG(3, 4))
	row := make([]float64, side)
	for i := range row {
		row[i] = random.Float64()
	}
	for name, values := range map[string][]float64{
		"one run":    slices.Repeat([]float64{orbit.NaN}, side*side),
		"equal rows": slices.Repeat(row, side),
		"short runs": slices.Repeat([]float64{1, 1, 1, 1, 2, 2, 2, 2}, side*side/8),
	} {
		if size := len(pack(new(buffer), Bytes(values), Float64, side)); size > 8*side*side/50 {
			t.Errorf("%s: %d bytes", name, size)
		}
	}
}

func TestEveryUnknownClassIsFound(t *testing.T) {
	for value := range 256 {
		for place := range 11 {
			classes := bytes.Repeat([]byte{orbit.ClassCount - 1}, 11)
			classes[place] = byte(value)
			if got := hasUnknownClass(classes); got != (value >= orbit.ClassCount) {
				t.Fatalf("%v: %v", classes, got)
			}
		}
	}
}
