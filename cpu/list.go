package cpu

import (
	"iter"
	"math/bits"
)

// list is a set of a batch's orbits, a bit for each. So it comes out in runs of
// neighbours, in whatever order they joined it.
type list []uint64

func newList(capacity int) list { return make(list, capacity/64+1) }

// add puts in the orbits of [from, to).
func (l list) add(from, to int) {
	for from < to {
		length := min(to-from, 64-from&63)
		l[from>>6] |= ^uint64(0) >> (64 - length) << (from & 63)
		from += length
	}
}

func (l list) count() int {
	count := 0
	for _, word := range l {
		count += bits.OnesCount64(word)
	}
	return count
}

// runs yields the ends of each run of members, in order.
func (l list) runs() iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		from, inside := 0, uint64(0)
		for i, word := range l {
			for edges := word ^ (word<<1 | inside); edges != 0; edges &= edges - 1 {
				at := 64*i + bits.TrailingZeros64(edges)
				if inside ^= 1; inside == 1 {
					from = at
				} else if !yield(from, at) {
					return
				}
			}
		}
	}
}
