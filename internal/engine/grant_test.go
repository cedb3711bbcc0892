package engine

import (
	"fmt"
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
		{"gpu takes a software renderer", gpu, []orbit.Device{broken, software}, "", "[9]"},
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
		chosen, err := chooseGPUs(test.request, test.devices, readGrant(environment(test.env)))
		indices := []int{}
		for _, d := range chosen {
			indices = append(indices, d.Index)
		}
		got := fmt.Sprint(indices)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, test.want) {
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
