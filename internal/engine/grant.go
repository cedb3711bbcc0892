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

// A grant is the part of a machine that a scheduler, or the user's environment,
// allows this process. OpenGL itself knows nothing of it.
type grant struct {
	slurm bool
	cores int // 0 if not limited

	limitsGPUs bool
	gpus       []string // CUDA's numbers, or UUIDs
}

// readGrant reads the variables that sbatch(1) and gres.conf(5) describe.
func readGrant(lookup func(string) (string, bool)) grant {
	get := func(name string) string {
		value, _ := lookup(name)
		return value
	}
	g := grant{slurm: get("SLURM_JOB_ID") != ""}
	if cores, err := strconv.Atoi(cmp.Or(get("SLURM_CPUS_PER_TASK"), get("SLURM_CPUS_ON_NODE"))); err == nil && g.slurm {
		g.cores = min(max(cores, 0), maxThreads)
	}
	for _, name := range []string{"CUDA_VISIBLE_DEVICES", "ROCR_VISIBLE_DEVICES", "ZE_AFFINITY_MASK"} {
		list, isSet := lookup(name)
		g.limitsGPUs = g.limitsGPUs || isSet
		for id := range strings.SplitSeq(list, ",") {
			if id = strings.TrimSpace(id); id == "" || id == "-1" || id == "NoDevFiles" {
				break // the spellings of "none"
			}
			g.gpus = append(g.gpus, id)
		}
		if g.gpus != nil {
			break
		}
	}
	return g
}

// among returns the granted ones of a machine's usable hardware GPUs.
func (g grant) among(hardware []orbit.Device) []orbit.Device {
	if !g.limitsGPUs {
		return hardware
	}
	cuda := filter(hardware, func(d orbit.Device) bool { return d.CUDAIndex >= 0 })
	switch {
	case len(g.gpus) == 0:
		return nil
	case len(cuda) == 0 && len(hardware) <= len(g.gpus):
		return hardware // the job is confined to them, by a cgroup
	case len(cuda) > 0 && len(cuda) <= len(g.gpus):
		return cuda // likewise, or the driver has hidden and renumbered the others
	}
	return filter(hardware, func(d orbit.Device) bool {
		return slices.ContainsFunc(g.gpus, func(id string) bool {
			if uuid, isUUID := strings.CutPrefix(id, "GPU-"); isUUID { // a prefix will do
				return uuid != "" && strings.HasPrefix(plainUUID(d.UUID), plainUUID(uuid))
			}
			return id == strconv.Itoa(d.CUDAIndex)
		})
	})
}

func plainUUID(uuid string) string { return strings.ToLower(strings.ReplaceAll(uuid, "-", "")) }

func filter(devices []orbit.Device, keep func(orbit.Device) bool) []orbit.Device {
	return slices.DeleteFunc(slices.Clone(devices), func(d orbit.Device) bool { return !keep(d) })
}

// wantsGPU reports whether only OpenGL will do for r.
func (r Request) wantsGPU() bool { return r.Backend == GPU || r.Device != "" }

// chooseGPUs picks from a machine's OpenGL devices. It returns none, and no
// error, where Auto should use the CPU.
func chooseGPUs(r Request, devices []orbit.Device, g grant) ([]orbit.Device, error) {
	if index, err := strconv.Atoi(r.Device); err == nil {
		named := filter(devices, func(d orbit.Device) bool { return d.Index == index })
		if len(named) == 0 {
			return nil, usage.Errorf("there is no device %d; \"dynatlas devices\" lists the %d of this machine", index, len(devices))
		}
		return named, faultOf(named)
	}
	usable := filter(devices, func(d orbit.Device) bool { return d.Fault == "" })
	chosen := g.among(filter(usable, func(d orbit.Device) bool { return !d.Software }))
	switch {
	case g.slurm && len(g.gpus) > 0 && len(chosen) == 0:
		return nil, errors.Join(fmt.Errorf("the Slurm job has the GPU %s, but no OpenGL device is known to be that one; "+
			"see that the node has the driver's EGL library, or choose with --device N or --backend cpu", strings.Join(g.gpus, ",")), faultOf(devices))
	case !r.wantsGPU() && g.slurm && len(g.gpus) == 0:
		return nil, nil // the node's GPUs are other jobs'
	case len(chosen) == 0 && r.wantsGPU():
		// Several software renderers would only share the same cores.
		if software := filter(usable, func(d orbit.Device) bool { return d.Software }); len(software) > 0 {
			return software[:1], nil
		}
		return nil, cmp.Or(faultOf(devices), errors.New("no OpenGL device is open to this process; see CUDA_VISIBLE_DEVICES, or use --backend cpu"))
	case r.Device != AllDevices && len(chosen) > 1:
		return chosen[:1], nil
	}
	return chosen, nil
}

func faultOf(devices []orbit.Device) error {
	var faults []error
	for _, d := range devices {
		if d.Fault != "" {
			faults = append(faults, fmt.Errorf("the device %d (%s) cannot be used: %s", d.Index, d.Name, d.Fault))
		}
	}
	return errors.Join(faults...)
}
