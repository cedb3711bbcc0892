package kernel

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/dynatlas/dynatlas/internal/compile/ir"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// A round of a catch is half as long as all before it, within these numbers of looks.
const fewestLooks, mostLooks = 2, 128

// catcher holds the stages that iterate an orbit until orbit.Traps catch it.
// They have no careful tier: an orbit that needs one stays pending.
type catcher struct {
	*walker
	traps        *orbit.Traps
	slots, boxes ir.Table
	begin, seek  *ir.Stage

	label, arrival ir.Var // of the box that was found last
	dwelt          ir.Var // the latest looks in a row that found that label
	caught         ir.Var
	verdict        ir.Var // as the classifier's, with the label for a period
}

func newCatcher(p *orbit.Problem) (*catcher, *ir.Program) {
	w := newWalker(p, false)
	c := &catcher{walker: w, traps: p.Traps, label: w.Var(), arrival: w.Var(), dwelt: w.Var(), caught: w.Var(), verdict: w.Var()}
	c.makeTables()
	c.begin = w.Stage("begin", 0, func([]ir.Int) {
		w.start()
		for _, v := range []ir.Var{c.label, c.arrival, c.dwelt, c.caught} {
			w.Set(v, w.Const(0))
		}
		c.look(w.Const(0), true)
		w.Set(c.verdict, c.catchVerdict())
	})
	c.seek = w.stage("seek", 2, func(args []ir.Int) {
		w.Repeat(args[1], mostLooks, func(i ir.Int) { c.stride(w.Float(args[0].Plus(i).Times(orbit.LookStride))) })
		over, class := w.ending()
		w.Set(c.verdict, over.Select(class, c.catchVerdict()))
		w.Route(1, over.Or(w.raised(c.caught)).Not().Number())
	})
	return c, w.link([]ir.Var{c.verdict, c.arrival})
}

// makeTables gives each box a record: its dwell and label as one number, and
// then its bounds on each state. A slot holds the place of a record. The first
// record is of a box that holds nothing.
func (c *catcher) makeTables() {
	records := append([]float64{0}, slices.Repeat([]float64{1, -1}, c.states)...)
	size := len(records)
	for _, box := range c.traps.Boxes {
		records = append(records, float64(box.Dwell+dwellRoom*box.Label))
		for i := range c.states {
			records = append(records, box.Lo[i], box.Hi[i])
		}
	}
	places := make([]float64, len(c.traps.Slots))
	for slot, entry := range c.traps.Slots {
		places[slot] = float64(int(entry) * size)
	}
	c.boxes, c.slots = c.Table(records), c.Table(places)
}

const dwellRoom = orbit.MaxDwell + 1

// stride records the steps from one counted look, at the given time, to the next.
func (c *catcher) stride(time ir.Value) {
	if c.traps.Timed {
		from := c.Hold(time)
		c.Repeat(ir.Fixed(orbit.LookStride-1), 0, func(k ir.Int) {
			c.group(1, c.plainStep, c.endGroup)
			c.look(c.Get(from).Add(c.Float(k.Plus(ir.Fixed(1)))), false)
		})
		c.group(1, c.plainStep, c.endGroup)
		c.look(c.Get(from).Plus(orbit.LookStride), true)
		return
	}
	end := c.Hold(time.Plus(orbit.LookStride))
	if size := c.groupSize(2 * c.states); size >= orbit.LookStride {
		c.group(orbit.LookStride, c.plainStep, c.endGroup)
	} else {
		c.Repeat(ir.Fixed(orbit.LookStride/size), 0, func(ir.Int) { c.group(size, c.plainStep, c.endGroup) })
	}
	c.look(c.Get(end), true)
}

// look finds the orbit's box. A look that counts may catch the orbit, after which no look changes anything.
func (c *catcher) look(time ir.Value, counts bool) {
	state, hash := c.GetAll(c.state), c.Const(0)
	for i, x := range state {
		cell := x.Sub(c.Const(c.traps.Origin[i])).Times(c.traps.PerCell[i]).Floor()
		hash = hash.Add(cell.Times(c.traps.Weights[i]))
	}
	place := c.slots.At(hash.Sub(hash.Floor()).Times(float64(len(c.traps.Slots))).Floor())
	found := c.raised(c.caught).Not()
	for i, x := range state {
		lo, hi := c.boxes.At(place.Plus(float64(1+2*i))), c.boxes.At(place.Plus(float64(2+2*i)))
		found = found.And(lo.LessEqual(x)).And(x.LessEqual(hi))
	}
	header := c.boxes.At(place)
	label := header.Times(1.0 / dwellRoom).Floor()
	changed := found.And(label.Equal(c.Get(c.label)).Not())
	c.Set(c.label, changed.Select(label, c.Get(c.label)))
	c.Set(c.arrival, changed.Select(time, c.Get(c.arrival)))
	dwelt := changed.Select(c.Const(0), c.Get(c.dwelt))
	if counts {
		dwelt = found.Select(dwelt.Plus(1), c.Const(0))
		c.raise(c.caught, found.And(header.Sub(label.Times(dwellRoom)).LessEqual(dwelt)))
	}
	c.Set(c.dwelt, dwelt)
}

func (c *catcher) catchVerdict() ir.Value {
	return verdictOf(c.class(orbit.Pending), c.raised(c.caught).Select(c.Get(c.label), c.Const(0)))
}

// sequence runs a batch that has begun.
func (c *catcher) sequence(m Machine) {
	m.Run(c.begin, 0, nil)
	live, last := List(0), c.traps.Horizon/orbit.LookStride
	for done := 0; done < last && m.MayHold(live); live = 1 - live {
		looks := min(max(done/2, fewestLooks), mostLooks, last-done)
		m.Charge(live, looks*orbit.LookStride)
		m.Run(c.seek, live, []List{1 - live}, done, looks)
		done += looks
	}
}

func (c *catcher) collect(m Machine, batch span, results *orbit.Results) {
	classes, labels, arrivals := results.Class[batch.from:batch.to], results.Trap[batch.from:batch.to], results.Arrival[batch.from:batch.to]
	m.Read([]ir.Var{c.verdict, c.arrival}, func(output int, column []float64) {
		for i, value := range column {
			if packed := int32(value); output == 0 {
				classes[i], labels[i] = orbit.Class(packed%classRoom), packed/classRoom
			} else if labels[i] != 0 {
				arrivals[i] = packed
			}
		}
	})
}

// catch solves a problem with traps.
func (s *solver) catch(ctx context.Context, all orbits) (*orbit.Results, error) {
	results := orbit.NewResults(s.problem, all.count)
	var steps atomic.Int64
	err := s.catcher.each(ctx, all, func(c *catcher, m Machine, batch span) {
		c.sequence(m)
		c.collect(m, batch, results)
		steps.Add(m.Charged() * int64(c.timing.Steps(1)))
	})
	if err != nil {
		return nil, err
	}
	results.Steps = steps.Load()
	return results, nil
}
