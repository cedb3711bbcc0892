package engine

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

func environment(text string) func(string) (string, bool) {
	return func(name string) (string, bool) {
		for item := range strings.FieldsSeq(text) {
			if value, found := strings.CutPrefix(item, name+"="); found {
				return value, true
			}
		}
		return "", false
	}
}

// madeUp is a machine of made-up devices. It opens those without a Fault.
type madeUp struct {
	devices []orbit.Device
	opened  []int
	open    int // not yet closed
	notes   []string
}

type madeUpEngine struct {
	orbit.Engine
	device  orbit.Device
	machine *madeUp
}

func (e madeUpEngine) Device() orbit.Device { return e.device }

func (e madeUpEngine) Close() { e.machine.open-- }

func (m *madeUp) openDevice(index int) (orbit.Engine, error) {
	d := m.devices[slices.IndexFunc(m.devices, func(d orbit.Device) bool { return d.Index == index })]
	if m.opened = append(m.opened, index); d.Fault != "" {
		return nil, errors.New(d.Fault)
	}
	m.open++
	d.Software = d.Software || d.Driver == "llvmpipe" // which shows only once it is open
	return madeUpEngine{device: d, machine: m}, nil
}

// choose returns the indices of the chosen devices, or else the error, and then any notes.
func (m *madeUp) choose(t *testing.T, r Request, env string) string {
	r.Note = func(text string) { m.notes = append(m.notes, text) }
	engines, err := chooser{r, readGrant(environment(env)), m.devices, m.openDevice}.choose()
	if m.open != len(engines) {
		t.Errorf("%d devices are open, and %d chosen", m.open, len(engines))
	}
	if err != nil {
		return err.Error()
	}
	indices := []int{}
	for _, e := range engines {
		indices = append(indices, e.Device().Index)
	}
	return strings.Join(append([]string{fmt.Sprint(indices)}, m.notes...), " ")
}

func TestOnlyGrantedGPUsAreOpenedAndEachOnce(t *testing.T) {
	node := []orbit.Device{{CUDAIndex: 0}, {Index: 1, CUDAIndex: 1}, {Index: 2, CUDAIndex: 2}, {Index: 3, CUDAIndex: -1, Software: true}}
	for env, want := range map[string][]int{"": {0, 1, 2}, "SLURM_JOB_ID=1 SLURM_JOB_GPUS=1": {1}, "SLURM_JOB_ID=1": nil, "CUDA_VISIBLE_DEVICES=": nil} {
		m := madeUp{devices: node}
		if m.choose(t, Request{}, env); !slices.Equal(m.opened, want) || m.notes != nil {
			t.Errorf("%q: opened %v, want %v; the notes are %q", env, m.opened, want, m.notes)
		}
	}
}

func TestMesasTwinOfAWorkingCardIsNotReported(t *testing.T) {
	m := madeUp{devices: []orbit.Device{{Name: "/dev/dri/card0"}, {Index: 1, Name: "/dev/dri/card0", CUDAIndex: -1, Fault: "its driver does not start"}}}
	if got := m.choose(t, Request{}, ""); got != "[0]" {
		t.Errorf("got %s", got)
	}
}

func TestChooseGPUs(t *testing.T) {
	software := orbit.Device{Index: 9, CUDAIndex: -1, Software: true}
	broken := orbit.Device{Index: 8, CUDAIndex: -1, Fault: "no fp64"}
	node := []orbit.Device{ // EGL's order is not CUDA's
		broken, software,
		{Index: 0, CUDAIndex: 2, UUID: "cc01"},
		{Index: 1, CUDAIndex: 0, UUID: "aa01"},
		{Index: 2, CUDAIndex: 1, UUID: "bb01"},
	}
	confined := []orbit.Device{{Index: 3, CUDAIndex: 0}, software}
	amd := []orbit.Device{{Index: 0, CUDAIndex: -1}, {Index: 1, CUDAIndex: -1}}
	auto, gpu, all := Request{}, Request{Backend: GPU}, Request{Device: AllDevices}

	for _, test := range []struct {
		name    string
		request Request
		devices []orbit.Device
		env     string
		want    string // the indices, or a part of the error
	}{
		{"auto takes hardware", auto, node, "", "[0]"},
		{"auto leaves a software renderer", auto, []orbit.Device{software}, "", "[]"},
		{"gpu takes a software renderer", gpu, []orbit.Device{software}, "", "[9]"},
		{"but not for a refused GPU", gpu, []orbit.Device{broken, software}, "", "no fp64; choose with --device N"},
		{"nor for one that it cannot find", gpu, append(amd, software), "ROCR_VISIBLE_DEVICES=1", "cannot tell which of its devices is the GPU 1"},
		{"auto says why it takes the CPU", auto, []orbit.Device{broken, software}, "", "[] Computing on the CPU, since no fp64."},
		{"also for one that it cannot find", auto, amd, "ROCR_VISIBLE_DEVICES=1", "[] Computing on the CPU, since OpenGL cannot tell"},
		{"and why it takes another GPU", auto, []orbit.Device{broken, {Name: "a small one", CUDAIndex: -1}}, "", "[0] Computing on a small one, since no fp64."},
		{"the fastest", auto, []orbit.Device{{Speed: 1}, {Index: 1, Speed: 9}, {Index: 2, Speed: 2}}, "", "[1]"},
		{"the first of equals", gpu, []orbit.Device{{Speed: 9}, {Index: 1, Speed: 10}}, "", "[0]"},
		{"a display that proves to be software", auto, []orbit.Device{{Driver: "llvmpipe", CUDAIndex: -1}}, "", "[]"},
		{"which gpu takes", gpu, []orbit.Device{{Driver: "llvmpipe", CUDAIndex: -1}, software}, "", "[0]"},
		{"a MIG slice", auto, confined, "SLURM_JOB_ID=1 SLURM_GPUS_ON_NODE=1 CUDA_VISIBLE_DEVICES=MIG-1f", "MIG slice, which has no OpenGL"},
		{"a MIG slice without Slurm", auto, nil, "CUDA_VISIBLE_DEVICES=MIG-1f", "[] Computing on the CPU, since the GPU is a MIG slice"},
		{"gpu never falls back", gpu, []orbit.Device{broken}, "", "no fp64"},
		{"all is all the hardware", all, node, "", "[0 1 2]"},
		{"by number", Request{Device: "2"}, node, "CUDA_VISIBLE_DEVICES=0", "[2]"},
		{"no such number", Request{Device: "5"}, node, "", "there is no device 5"},
		{"a broken number", Request{Device: "8"}, node, "", "no fp64"},
		{"granted by CUDA's number", gpu, node, "SLURM_JOB_ID=1 CUDA_VISIBLE_DEVICES=1", "[2]"},
		{"two granted", all, node, "SLURM_JOB_ID=1 CUDA_VISIBLE_DEVICES=0,1", "[1 2]"},
		{"granted by UUID", auto, node, "CUDA_VISIBLE_DEVICES=GPU-AA-0", "[1]"},
		{"confined and renumbered", gpu, confined, "SLURM_JOB_ID=1 CUDA_VISIBLE_DEVICES=5", "[3]"},
		{"confined without CUDA", gpu, amd[1:], "SLURM_JOB_ID=1 ROCR_VISIBLE_DEVICES=0", "[1]"},
		{"no way to tell", gpu, amd, "SLURM_JOB_ID=1 ROCR_VISIBLE_DEVICES=1", "--device N"},
		{"a grant is not spent on software", gpu, []orbit.Device{software}, "SLURM_JOB_ID=1 CUDA_VISIBLE_DEVICES=0", "EGL library"},
		{"nor on the CPU", auto, nil, "SLURM_JOB_ID=1 SLURM_JOB_GPUS=0 CUDA_VISIBLE_DEVICES=0", "EGL library"},
		{"no_gpu_env", auto, node, "SLURM_JOB_ID=1 SLURM_JOB_GPUS=1 SLURM_GPUS_ON_NODE=1", "[2]"},
		{"no_gpu_env and software", all, []orbit.Device{software}, "SLURM_JOB_ID=1 SLURM_JOB_GPUS=0", "has the GPU 0"},
		{"a step has part of the job's", all, node, "SLURM_JOB_ID=1 SLURM_JOB_GPUS=0,2 SLURM_STEP_GPUS=2", "[0]"},
		{"only a count, confined", auto, confined, "SLURM_JOB_ID=1 SLURM_GPUS_ON_NODE=1", "[3]"},
		{"only a count, not confined", gpu, node, "SLURM_JOB_ID=1 SLURM_GPUS_ON_NODE=1", "has a GPU"},
		{"a count and CUDA's number", gpu, node, "SLURM_JOB_ID=1 SLURM_GPUS_ON_NODE=1 CUDA_VISIBLE_DEVICES=1", "[2]"},
		{"an inherited number does not move the grant", all, node, "SLURM_JOB_ID=1 SLURM_JOB_GPUS=1 CUDA_VISIBLE_DEVICES=0", "[2]"},
		{"nor does an empty one", gpu, node, "SLURM_JOB_ID=1 SLURM_JOB_GPUS=1 CUDA_VISIBLE_DEVICES=", "[2]"},
		{"the user narrows the grant", all, node, "SLURM_JOB_ID=1 SLURM_JOB_GPUS=0,1 CUDA_VISIBLE_DEVICES=1", "[2]"},
		{"the granted one is faulty", auto, []orbit.Device{{CUDAIndex: 0}, {Index: 1, CUDAIndex: 1, Fault: "no fp64"}}, "SLURM_JOB_ID=1 SLURM_JOB_GPUS=1", "no fp64"},
		{"inherited by a job with no GPU", auto, []orbit.Device{software}, "SLURM_JOB_ID=1 CUDA_VISIBLE_DEVICES=0", "[]"},
		{"a count of none", auto, node, "SLURM_JOB_ID=1 SLURM_GPUS_ON_NODE=0", "[]"},
		{"left over, outside a job", auto, nil, "SLURM_JOB_GPUS=0", "[]"},
		{"a job with no GPU", auto, node, "SLURM_JOB_ID=1", "[]"},
		{"all hidden", auto, node, "CUDA_VISIBLE_DEVICES=", "[]"},
	} {
		m := madeUp{devices: test.devices}
		if got := m.choose(t, test.request, test.env); !strings.Contains(got, test.want) {
			t.Errorf("%s: got %s, want %s", test.name, got, test.want)
		}
	}
}

func TestGrantedCores(t *testing.T) {
	for env, want := range map[string]int{
		"":                                    0,
		"SLURM_CPUS_ON_NODE=4":                0, // left over, outside a job
		"SLURM_JOB_ID=1 SLURM_CPUS_ON_NODE=4": 4,
		"SLURM_JOB_ID=1 SLURM_CPUS_ON_NODE=4 SLURM_CPUS_PER_TASK=2": 2,
	} {
		if got := readGrant(environment(env)).cores; got != want {
			t.Errorf("%q grants %d cores, want %d", env, got, want)
		}
	}
}
