//go:build cgo && !darwin

package gpu

import (
	"sync/atomic"
	"time"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

// usage counts what an engine asks of its device.
type usage struct {
	waits, dispatches, bytesUp, bytesDown, nanoseconds, compilations atomic.Int64

	timed atomic.Bool
}

// Usage makes e an orbit.GPU. The first call starts the device's timers.
func (e *engine) Usage() orbit.Usage {
	u := &e.usage
	u.timed.Store(true)
	return orbit.Usage{
		Waits: u.waits.Load(), Dispatches: u.dispatches.Load(), BytesUp: u.bytesUp.Load(), BytesDown: u.bytesDown.Load(),
		Seconds: time.Duration(u.nanoseconds.Load()).Seconds(),
	}
}

// timer is two queries of the device's own clock, or zeros. Its methods run on the context's thread.
type timer [2]uint32

// time runs commands between two readings of the clock.
func (t *timer) time(commands func()) {
	gl.GenQueries(2, &t[0])
	gl.QueryCounter(t[0], gl.TIMESTAMP)
	commands()
	gl.QueryCounter(t[1], gl.TIMESTAMP)
}

// read returns the nanoseconds between them, and deletes the queries.
func (t *timer) read() int64 {
	var began, ended int64
	if t[0] != 0 {
		gl.GetQueryObjecti64v(t[0], gl.QUERY_RESULT, &began)
		gl.GetQueryObjecti64v(t[1], gl.QUERY_RESULT, &ended)
		gl.DeleteQueries(2, &t[0])
		*t = timer{}
	}
	return ended - began
}
