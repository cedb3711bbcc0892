package native

import "slices"

// interleaving says how independent vectors of orbits share the processor. One
// orbit is a chain in which each step waits for the last, so several take turns.
type interleaving struct {
	ways int // vectors
	turn int // about how many operations of one vector come before the next
}

// wayOperation is an operation on one of the ways. Its arguments are places in the interleaved list.
type wayOperation struct {
	operation
	way int
}

func (l *lowered) interleave(w interleaving) []wayOperation {
	all := make([]wayOperation, 0, len(l.operations)*w.ways)
	places := make([][]int32, w.ways)
	for way := range places {
		places[way] = make([]int32, len(l.operations))
	}
	alive := l.alive()
	for from := 0; from < len(l.operations); {
		to := l.endOfTurn(from, w.turn, alive)
		for way := range w.ways {
			for i := from; i < to; i++ {
				op := l.operations[i]
				if way > 0 && (op.kind == constant || op.kind == Broadcast) {
					places[way][i] = places[0][i]
					continue
				}
				for k := range op.kind.arity() {
					op.args[k] = places[way][op.args[k]]
				}
				places[way][i] = int32(len(all))
				all = append(all, wayOperation{op, way})
			}
		}
		from = to
	}
	return all
}

// endOfTurn lets a turn be up to half shorter or longer, so that it ends where the fewest
// values are alive. Those of every waiting way take up registers, or else are spilt.
func (l *lowered) endOfTurn(from, turn int, alive []int32) int {
	usual := from
	for work := 0; usual < len(l.operations) && work < turn; usual++ {
		if !l.operations[usual].kind.isLeaf() {
			work++
		}
	}
	best := usual
	for shift := 1; shift <= (usual-from)/2; shift++ {
		for _, end := range [...]int{usual - shift, min(usual+shift, len(l.operations))} {
			if alive[end] < alive[best] {
				best = end
			}
		}
	}
	return best
}

// alive returns how many computed values await a use, before each operation and after the last.
func (l *lowered) alive() []int32 {
	alive, used := make([]int32, len(l.operations)+1), make([]bool, len(l.operations))
	for i, op := range slices.Backward(l.operations) {
		if alive[i] = alive[i+1]; used[i] {
			alive[i]--
		}
		for _, arg := range op.args[:op.kind.arity()] {
			if !used[arg] && !l.operations[arg].kind.isLeaf() {
				used[arg] = true
				alive[i]++
			}
		}
	}
	return alive
}
