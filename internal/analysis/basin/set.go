package basin

import (
	"cmp"
	"slices"
)

// capacity bounds a set, so that a map with endless attractors cannot exhaust memory.
type capacity struct{ cycles, cyclePoints, samples int }

var (
	searchCapacity = capacity{cycles: 1024, cyclePoints: 1 << 16, samples: 64}
	mergeCapacity  = capacity{cycles: 1 << 16, cyclePoints: 1 << 19, samples: 256}
)

// set holds distinct attractors. Its look-ups are safe for concurrent use.
type set struct {
	space *space
	room  capacity // what is left
	full  bool     // an attractor has been turned away

	// An index, once given, stays good. Where later samples have shown two
	// members to be one, heir leads from either to the member that stands for both.
	members []*Attractor
	heir    []int

	cycles  []cycleEntry // by key
	slack   float64      // the largest of the keys' slacks
	samples []int        // the members that are neither cycles nor merged away
}

type cycleEntry struct {
	key        float64
	tolerances []float64
	member     int
}

// none stands for no member.
const none = -1

func newSet(s *space, room capacity) *set { return &set{space: s, room: room} }

// setOf returns the set of attractors that are known to be distinct.
func setOf(s *space, room capacity, distinct []*Attractor) *set {
	t := newSet(s, room)
	for _, a := range distinct {
		t.insert(a)
	}
	return t
}

// resolve returns the member that now stands for member.
func (t *set) resolve(member int) int {
	for member != none && t.heir[member] != member {
		member = t.heir[member]
	}
	return member
}

// distinct returns the members that stand for themselves.
func (t *set) distinct() []*Attractor {
	var all []*Attractor
	for member, a := range t.members {
		if t.heir[member] == member {
			all = append(all, a)
		}
	}
	return all
}

func (t *set) firstCycleFrom(key float64) int {
	at, _ := slices.BinarySearchFunc(t.cycles, key, func(e cycleEntry, key float64) int { return cmp.Compare(e.key, key) })
	return at
}

// findCycle returns the member that has these points, or none.
func (t *set) findCycle(points [][]float64) int {
	key, _ := t.space.key(points, nil)
	for _, entry := range t.cycles[t.firstCycleFrom(key-t.slack):] {
		if entry.key > key+t.slack {
			break
		}
		if t.space.sameCycle(t.members[entry.member].Points, points, entry.tolerances) {
			return entry.member
		}
	}
	return none
}

// findStretch returns the one member that accept allows and on which a stretch
// of an orbit runs. It returns none if there are several.
func (t *set) findStretch(stretch [][]float64, accept func(*Attractor) bool) int {
	found := none
	for _, member := range t.samples {
		if a := t.members[member]; accept(a) && a.region(t.space).holds(stretch) {
			if found != none {
				return none
			}
			found = member
		}
	}
	return found
}

// add returns the member that is a, which it inserts if it is new. It returns
// none if the set is full, or if it cannot tell whether a is new.
func (t *set) add(a *Attractor) int {
	if a.Period > 0 {
		if member := t.findCycle(a.Points); member != none {
			return member
		}
		if t.room.cycles <= 0 || t.room.cyclePoints < a.Period {
			t.full = true
			return none
		}
		return t.insert(a)
	}
	var same []int
	doubt, more := false, false
	for _, member := range t.samples {
		switch relation := t.space.relate(a, t.members[member], comparedPoints); relation {
		case doubtful:
			doubt = true
		case extends, within:
			same, more = append(same, member), more || relation == extends
		}
	}
	switch {
	case len(same) == 1 && !more:
		return same[0]
	case len(same) > 0:
		return t.unite(same, a)
	case doubt:
		return none
	case t.room.samples <= 0:
		t.full = true
		return none
	}
	return t.insert(a)
}

func (t *set) insert(a *Attractor) int {
	member := len(t.members)
	t.members, t.heir = append(t.members, a), append(t.heir, member)
	if a.Period == 0 {
		a.region(t.space)
		t.samples = append(t.samples, member)
		t.room.samples--
		return member
	}
	tolerances := t.space.tolerances(a)
	key, slack := t.space.key(a.Points, tolerances)
	t.cycles = slices.Insert(t.cycles, t.firstCycleFrom(key), cycleEntry{key, tolerances, member})
	t.slack = max(t.slack, slack)
	t.room.cycles--
	t.room.cyclePoints -= a.Period
	return member
}

// unite makes one member of those that link has shown to be parts of one attractor.
func (t *set) unite(parts []int, link *Attractor) int {
	heir, pooled := parts[0], slices.Clone(link.Points)
	for _, member := range parts {
		pooled = append(pooled, t.members[member].Points...)
		t.heir[member] = heir
	}
	first := t.members[heir]
	t.members[heir] = &Attractor{Class: first.Class, Lyapunov: first.Lyapunov, Points: spread(pooled, samplePoints)}
	t.members[heir].region(t.space)
	t.samples = slices.DeleteFunc(t.samples, func(member int) bool { return t.heir[member] != member })
	return heir
}

// rank numbers the attractors that have pixels, by falling share of total and
// then by place. It returns them, and the id of each member, or 0.
func (t *set) rank(pixelsByMember []int64, total int64) ([]Basin, []int32) {
	pixels := make([]int64, len(t.members))
	for member, count := range pixelsByMember {
		pixels[t.resolve(member)] += count
	}
	order := slices.DeleteFunc(count(len(pixels)), func(member int) bool { return pixels[member] == 0 })
	slices.SortStableFunc(order, func(a, b int) int {
		if pixels[a] != pixels[b] {
			return cmp.Compare(pixels[b], pixels[a])
		}
		return t.space.comparePlaces(t.members[a], t.members[b])
	})
	basins, ids := make([]Basin, len(order)), make([]int32, len(pixels))
	for index, member := range order {
		ids[member] = int32(index + 1)
		basins[index] = Basin{index + 1, float64(pixels[member]) / float64(total), pixels[member], *t.members[member]}
	}
	for member := range ids {
		ids[member] = ids[t.resolve(member)]
	}
	return basins, ids
}
