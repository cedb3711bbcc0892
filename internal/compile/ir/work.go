package ir

import "slices"

// Work bounds what one orbit does in some statements.
type Work struct {
	Operations float64

	// Trips counts the iterations of all loops. A loop that is skipped counts
	// one, since some drivers run it with its stores masked.
	Trips float64
}

// WorkOf returns the work of body. A loop whose bounds use only the known
// registers counts as it will run, and any other as its Most.
func WorkOf(body []Statement, known []int) Work {
	var total Work
	for _, statement := range body {
		switch s := statement.(type) {
		case *Block:
			total.Operations += float64(len(s.Code))
		case *Loop:
			trips := s.Most
			if s.From.within(len(known)) && s.To.within(len(known)) {
				trips = min(trips, s.To.Eval(known)-s.From.Eval(known))
			}
			each := WorkOf(s.Body, known)
			total.Operations += float64(max(trips, 1)) * each.Operations
			total.Trips += float64(max(trips, 1)) * (each.Trips + 1)
		}
	}
	return total
}

// within reports whether i uses only the first registers.
func (i Int) within(registers int) bool {
	return !slices.ContainsFunc(i.Terms[:], func(t Term) bool { return t.Stride != 0 && t.Register >= registers })
}

// Loops calls visit for each loop of body, the nested ones too.
func Loops(body []Statement, visit func(*Loop)) {
	for _, statement := range body {
		if loop, isLoop := statement.(*Loop); isLoop {
			visit(loop)
			Loops(loop.Body, visit)
		}
	}
}
