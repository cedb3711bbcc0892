//go:build cgo && !darwin

package gpu

import "github.com/go-gl/gl/v4.3-core/gl"

const (
	// mostQueued bounds the commands that the host holds back.
	mostQueued = 512

	// The host gets this far ahead of the device, in operations for each orbit of a full batch, and
	// for a single orbit. Either takes a GPU a second or two at most, so a cancellation is soon noticed.
	batchLead, orbitLead = 1 << 18, 1 << 25
)

// queue is the commands of a machine that have not been sent, and what has been asked since it last waited.
type queue struct {
	commands []func()
	timers   []timer

	batchWork, orbitWork float64 // at most, in operations

	bound bool // the context has the machine's buffers; only the context's thread touches it
}

func (q *queue) later(command func()) { q.commands = append(q.commands, command) }

// pace comes before work on so many orbits. It waits if the host is too far
// ahead, and so also finds out when a long budget has no orbits left.
func (m *machine) pace(orbits int, operations float64) {
	work := float64(orbits) * operations
	far := m.batchWork+work > batchLead*float64(m.appetite()) || m.orbitWork+operations > orbitLead
	if far && m.batchWork > 0 && m.record.passes == 0 {
		m.settle()
	}
	m.batchWork, m.orbitWork = m.batchWork+work, m.orbitWork+operations
}

// send hands the queued commands to the driver, and does not wait for them.
func (m *machine) send() {
	commands := func() {
		m.bound = false // machines take turns on the context
		for _, command := range m.commands {
			if m.ctx.Err() != nil { // a software renderer computes within the command
				return
			}
			command()
		}
	}
	m.attempt(func() error {
		return m.thread.do(func() error {
			if m.usage.timed.Load() {
				m.timers = append(m.timers, timer{})
				m.timers[len(m.timers)-1].time(commands)
			} else {
				commands()
			}
			gl.Flush()
			return m.ctx.Err()
		})
	})
	m.commands = m.commands[:0]
}

// readTimers runs on the context's thread.
func (m *machine) readTimers() {
	for _, t := range m.timers {
		m.usage.nanoseconds.Add(t.read())
	}
	m.timers = m.timers[:0]
}

// headerBytes is the room for the lists at the start of the staging buffer.
const headerBytes = (listsBytes + 63) / 64 * 64

// settle waits for the queued commands, and learns the sizes of the lists.
func (m *machine) settle() { m.wait(0, nil) }

// wait is settle, and then calls use, if there is one, with so many bytes of the record.
func (m *machine) wait(recordBytes int, use func([]byte)) {
	bytes := headerBytes + recordBytes
	m.usage.waits.Add(1)
	m.usage.bytesDown.Add(int64(bytes))
	if m.unsigned > 0 {
		m.signOff()
	}
	m.reserveStaging(bytes)
	var fence uintptr
	m.later(func() {
		m.staging.copyFrom(0, m.lists, 0, listsBytes)
		fence = gl.FenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0)
	})
	m.send()
	m.attempt(func() error { return m.thread.await(m.ctx, fence) })

	var data []byte
	m.attempt(func() error {
		return m.thread.do(func() error {
			m.readTimers()
			data = m.staging.view(bytes)
			return lostUnless(data != nil && m.learn(recast[uint32](data[:listsBytes])) && (use != nil || m.staging.endView()))
		})
	})
	if m.err == nil && use != nil {
		use(data[headerBytes:]) // off the context's thread, which serves the next batch meanwhile
		m.err = m.thread.do(func() error { return lostUnless(m.staging.endView()) })
	}
	m.batchWork, m.orbitWork = 0, 0
}

func (m *machine) reserveStaging(bytes int) {
	if bytes > m.stagingBytes {
		m.stagingBytes = bytes
		m.later(func() {
			deleteBuffers(m.staging)
			m.staging = newBuffer(bytes, gl.STREAM_READ)
		})
	}
}

func (m *machine) attempt(step func() error) {
	if m.err == nil {
		m.err = step()
	}
}
