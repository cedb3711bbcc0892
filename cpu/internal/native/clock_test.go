package native

import "testing"

// A busy machine makes the clock move between fewer readings, so it cannot fail this test.
func TestTheClockMovesWithinATiming(t *testing.T) {
	const readings = 1000 // they take some microseconds, as a timing does
	for range 100 {
		first, last := ticks(), int64(0)
		for range readings {
			last = ticks()
		}
		if last <= first {
			t.Fatalf("the clock went from %d to %d in %d readings", first, last, readings)
		}
	}
}
