//go:build cgo && !darwin

package gpu

import "github.com/dynatlas/dynatlas/internal/compile/kernel"

// sizes is what the host knows of a machine's lists without asking the device.
type sizes struct {
	// most bounds the size of each list, and is that size where exact is set.
	most  [listCount]int
	exact [listCount]bool

	// settled counts the orbits that are known to be in each list, and loose all the others.
	settled [listCount]int
	loose   int
}

func (s *sizes) know(list kernel.List, count int) {
	s.most[list], s.exact[list], s.settled[list] = count, true, count
}

// spread notes that any of the orbits of a list may have gone to any of some others.
func (s *sizes) spread(from kernel.List, to []kernel.List) {
	s.loose, s.settled[from] = s.loose+s.settled[from], 0
	for _, list := range to {
		if list != kernel.Nowhere {
			s.most[list], s.exact[list] = min(s.most[list]+s.most[from], s.settled[list]+s.loose), false
		}
	}
}
