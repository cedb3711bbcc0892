package native

// interleaving says how independent vectors of orbits share the processor. One
// orbit is a chain in which each step waits for the last, so several take turns.
type interleaving struct {
	ways int // vectors
	turn int // operations of one vector before the next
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
	for from := 0; from < len(l.operations); {
		to := from
		for work := 0; to < len(l.operations) && work < w.turn; to++ {
			if !l.operations[to].kind.isLeaf() {
				work++
			}
		}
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
