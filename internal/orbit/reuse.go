package orbit

import "sync"

// shape is all that decides the columns of some Results.
type shape struct{ orbits, exponents, states, observed int }

// spares holds a *sync.Pool of Results for each shape that has been released.
// Fresh memory costs the host more than all else that it does to move a pixel.
var spares sync.Map

// Release lets NewResults use the memory of r again. Neither r nor a Part of it may be used afterwards.
func (r *Results) Release() {
	if r.Period == nil { // of a problem with traps
		return
	}
	pool, _ := spares.LoadOrStore(shape{len(r.Class), len(r.Lyapunov), len(r.State), len(r.Observed)}, new(sync.Pool))
	pool.(*sync.Pool).Put(r)
}

// spareResults returns released Results that are as new, or nil.
func spareResults(p *Problem, count int) *Results {
	wanted := shape{count, len(p.System.States), 0, len(p.Observe)}
	if p.KeepState {
		wanted.states = wanted.exponents
	}
	pool, ok := spares.Load(wanted)
	if !ok {
		return nil
	}
	r, ok := pool.(*sync.Pool).Get().(*Results)
	if !ok {
		return nil
	}
	r.Steps = 0
	clear(r.Class)
	clear(r.Period)
	clear(r.Transient)
	clear(r.Measured)
	for _, column := range r.Floats() {
		clear(column)
	}
	return r
}
