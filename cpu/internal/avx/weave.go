package avx

// weaving says how independent vectors of orbits share the processor. One orbit
// is a chain in which each step waits for the last, so several take turns.
type weaving struct {
	ways int // vectors
	turn int // operations of one vector before the next
}

// woven is an operation on one of the ways. Its arguments are places in the woven list.
type woven struct {
	operation
	way int
}

func (l *lowered) weave(w weaving) []woven {
	all := make([]woven, 0, len(l.operations)*w.ways)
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
				if way > 0 && (op.kind == constant || op.kind == broadcast) {
					places[way][i] = places[0][i]
					continue
				}
				for k := range op.kind.arity() {
					op.args[k] = places[way][op.args[k]]
				}
				places[way][i] = int32(len(all))
				all = append(all, woven{op, way})
			}
		}
		from = to
	}
	return all
}
