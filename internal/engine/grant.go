package engine

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

// A grant is the part of a machine that a scheduler, or the user's environment,
// allows this process. OpenGL itself knows nothing of it.
type grant struct {
	slurm bool
	cores int // 0 if not limited

	// What Slurm itself says that it has given. Its numbers follow gres.conf, and
	// so as a rule the order of the PCI bus, as CUDA's do.
	allotted    int
	allottedIDs []string // may be missing

	// What a vendor's variable lets through. Slurm sets that too, unless gres.conf
	// has Flags=no_gpu_env; but it may also be inherited from the login node.
	limitsGPUs bool
	visible    []string // CUDA's numbers, or UUIDs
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
		if g.visible = gpuList(list); g.visible != nil {
			break
		}
	}
	if g.slurm {
		g.allottedIDs = gpuList(cmp.Or(get("SLURM_STEP_GPUS"), get("SLURM_JOB_GPUS")))
		count, _ := strconv.Atoi(get("SLURM_GPUS_ON_NODE"))
		g.allotted = cmp.Or(len(g.allottedIDs), max(count, 0))
	}
	return g
}

func gpuList(list string) (ids []string) {
	for id := range strings.SplitSeq(list, ",") {
		if id = strings.TrimSpace(id); id == "" || id == "-1" || id == "NoDevFiles" {
			break // the spellings of "none"
		}
		ids = append(ids, id)
	}
	return ids
}

// among returns the granted ones of a machine's hardware GPUs. The faulty must be
// among those, or a neighbour's GPU could pass for the only one.
func (g grant) among(hardware []orbit.Device) []orbit.Device {
	visible := hardware
	if g.limitsGPUs {
		visible = identify(hardware, g.visible, len(g.visible))
	}
	if g.allotted == 0 {
		return visible
	}
	allotted := identify(hardware, g.allottedIDs, g.allotted)
	if len(allotted) == 0 && g.allottedIDs == nil && g.limitsGPUs {
		return visible // Slurm gave only a count
	}
	// The variable may narrow Slurm's grant, and never moves it.
	if both := filter(allotted, func(d orbit.Device) bool { return slices.Contains(visible, d) }); len(both) > 0 {
		return both
	}
	return allotted
}

// identify finds the count GPUs that have these ids.
func identify(hardware []orbit.Device, ids []string, count int) []orbit.Device {
	cuda := filter(hardware, func(d orbit.Device) bool { return d.CUDAIndex >= 0 })
	switch {
	case len(cuda) == 0 && len(hardware) <= count:
		return hardware // the job is confined to them, by a cgroup
	case len(cuda) > 0 && len(cuda) <= count:
		return cuda // likewise, or the driver has hidden and renumbered the others
	}
	return filter(hardware, func(d orbit.Device) bool {
		return slices.ContainsFunc(ids, func(id string) bool {
			if uuid, isUUID := strings.CutPrefix(id, "GPU-"); isUUID { // a prefix will do
				return uuid != "" && strings.HasPrefix(plainUUID(d.UUID), plainUUID(uuid))
			}
			return d.CUDAIndex >= 0 && id == strconv.Itoa(d.CUDAIndex)
		})
	})
}

// describe names the GPUs of a Slurm job.
func (g grant) describe() string {
	if ids := cmp.Or(strings.Join(g.allottedIDs, ","), strings.Join(g.visible, ",")); ids != "" {
		return "the GPU " + ids
	}
	return "a GPU"
}

func plainUUID(uuid string) string { return strings.ToLower(strings.ReplaceAll(uuid, "-", "")) }

func filter(devices []orbit.Device, keep func(orbit.Device) bool) []orbit.Device {
	return slices.DeleteFunc(slices.Clone(devices), func(d orbit.Device) bool { return !keep(d) })
}
