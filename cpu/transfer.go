package cpu

func areAdjacent(orbits []int32) bool {
	for i, orbit := range orbits {
		if orbit != orbits[0]+int32(i) {
			return false
		}
	}
	return true
}

func gather(slot, column []float64, orbits []int32, adjacent bool) {
	if adjacent {
		copy(slot, column[orbits[0]:])
		return
	}
	slot = slot[:len(orbits)]
	for i, orbit := range orbits {
		slot[i] = column[orbit]
	}
}

func scatter(column, slot []float64, orbits []int32, adjacent bool) {
	if adjacent {
		copy(column[orbits[0]:], slot)
		return
	}
	slot = slot[:len(orbits)]
	for i, orbit := range orbits {
		column[orbit] = slot[i]
	}
}
