package engine

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// wantsGPU reports whether only OpenGL will do for r.
func (r Request) wantsGPU() bool { return r.Backend == GPU || r.Device != "" }

// chooser picks from a machine's OpenGL devices. It opens only those that the
// process may use, each once, and passes over none of them in silence.
type chooser struct {
	Request
	grant   grant
	devices []orbit.Device // as they are known before they are opened
	open    func(index int) (orbit.Engine, error)
}

// choose returns no engine, and no error, where Auto should use the CPU.
func (c chooser) choose() ([]orbit.Engine, error) {
	if index, err := strconv.Atoi(c.Device); err == nil {
		if !slices.ContainsFunc(c.devices, func(d orbit.Device) bool { return d.Index == index }) {
			return nil, usage.Errorf("there is no device %d; \"dynatlas devices\" lists the %d of this machine", index, len(c.devices))
		}
		return c.only(index)
	}
	g := c.grant
	if !c.wantsGPU() && g.slurm && g.allotted == 0 && len(g.visible) == 0 {
		return nil, nil // the node's GPUs are other jobs'
	}
	hardware, software, refusal := c.openGranted()
	switch {
	case len(hardware) > 0:
		CloseAll(software)
		if c.Device != AllDevices {
			hardware = keepFastest(hardware)
		}
		c.passOver(refusal, hardware[0].Device().Name)
		return hardware, nil
	// A vendor's variable alone may be inherited, so it fails only a job that asks for a GPU.
	case g.allotted > 0 || g.slurm && len(g.visible) > 0 && c.wantsGPU():
		CloseAll(software)
		refusal = cmp.Or(refusal, errors.New("no OpenGL device is known to be that one; see that the node has the driver's EGL library"))
		return nil, fmt.Errorf("the Slurm job has %s, but %w; choose with --device N or --backend cpu", g.describe(), refusal)
	case !c.wantsGPU():
		CloseAll(software)
		c.passOver(refusal, "the CPU")
		return nil, nil
	case refusal != nil:
		CloseAll(software)
		return nil, fmt.Errorf("%w; choose with --device N or --backend cpu", refusal)
	case len(software) > 0: // several would only share the same cores
		CloseAll(software[1:])
		return software[:1], nil
	}
	if i := slices.IndexFunc(c.devices, func(d orbit.Device) bool { return d.Software }); i >= 0 {
		return c.only(c.devices[i].Index)
	}
	return nil, errors.New("no OpenGL device is open to this process; see CUDA_VISIBLE_DEVICES, or use --backend cpu")
}

func (c chooser) only(index int) ([]orbit.Engine, error) {
	e, err := c.open(index)
	if err != nil {
		return nil, err
	}
	return []orbit.Engine{e}, nil
}

func (c chooser) passOver(refusal error, instead string) {
	if refusal != nil {
		c.notef("Computing on %s, since %v.", instead, refusal)
	}
}

// openGranted opens the process's GPUs, of which some may prove to be software renderers. The refusal says why any is missing.
func (c chooser) openGranted() (hardware, software []orbit.Engine, refusal error) {
	g, present := c.grant, filter(c.devices, func(d orbit.Device) bool { return !d.Software })
	if slices.ContainsFunc(g.visible, func(id string) bool { return strings.HasPrefix(id, "MIG-") }) {
		return nil, nil, errors.New("the GPU is a MIG slice, which has no OpenGL (a whole GPU has)")
	}
	granted := g.among(present)
	if len(granted) == 0 && len(present) > 0 && len(g.visible) > 0 {
		return nil, nil, fmt.Errorf("OpenGL cannot tell which of its devices is %s", g.describe())
	}
	faults, working := make([]error, len(granted)), map[string]bool{}
	for i, d := range granted {
		var e orbit.Engine
		switch e, faults[i] = c.open(d.Index); {
		case faults[i] != nil:
		case e.Device().Software:
			software = append(software, e)
		default:
			hardware, working[d.Name] = append(hardware, e), true
		}
	}
	// Mesa also lists, by the same file, a card that another vendor's driver runs.
	for i, d := range granted {
		if working[d.Name] && strings.HasPrefix(d.Name, "/") {
			faults[i] = nil
		}
	}
	return hardware, software, errors.Join(faults...)
}

// clearlyFaster is beyond the noise of the self-test's timing, so that of equal GPUs the first is taken.
const clearlyFaster = 1.5

// keepFastest closes all the engines but one.
func keepFastest(engines []orbit.Engine) []orbit.Engine {
	best := engines[0]
	for _, e := range engines[1:] {
		if e.Device().Speed > clearlyFaster*best.Device().Speed {
			best, e = e, best
		}
		e.Close()
	}
	return []orbit.Engine{best}
}
