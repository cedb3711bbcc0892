//go:build integration && unix

package main

import (
	"os"
	"os/exec"
	"testing"
)

// The node has two cores and one make-believe GPU, of which Slurm tells no vendor's variable.
const limitedSlurmScript = `
	printf 'model = "henon"\nsize = 16\n' >job.toml
	refused() { if dynatlas run job.toml -o no "$@" 2>log; then exit 1; fi; test ! -e no; }
	cancel() { eval "$(sed -n 's/^To cancel both jobs: //p' log)"; test -z "$(squeue -h -t pending,running)"; }
	drain() { while [ -n "$(squeue -h)" ]; do sleep 1; done; }

	refused --slurm 6; grep 'limit of 5 .*MaxArraySize' log
	refused --slurm 2 --partition nope; grep -i 'invalid partition' log
	refused --slurm 2 --gres gpu:2; grep 'not available' log
	test -z "$(squeue -h)"

	dynatlas run job.toml -o held --slurm 5%2 --gres gpu:1 --sbatch=--hold >log
	test "$(squeue -h | wc -l)" = 2
	scontrol show job "$(squeue -h -n dynatlas -o %F)" >job
	grep 'ArrayTaskThrottle=2' job; grep 'CPUs/Task=2' job
	cancel

	scontrol update partition=main state=down
	dynatlas run job.toml -o waits --slurm 2 >log
	test "$(squeue -h | wc -l)" = 2
	cancel
	scontrol update partition=main state=up

	# The GPU is not there, and no other engine may take its place.
	if sbatch --wait -o log --gres gpu:1 --wrap 'dynatlas run job.toml -o granted'; then exit 1; fi
	grep 'the Slurm job has the GPU 0' log

	CUDA_VISIBLE_DEVICES=0 dynatlas run job.toml -o inherited --slurm 2%1 --no-figures
	drain
	dynatlas info inherited --json | tr -d ' \n' | grep '"complete":true'`

func TestIntegrationSlurmsLimitsAndGrant(t *testing.T) {
	withSlurm := files(t, "scripts/with-slurm")[0]
	if err := succeed(exec.Command(withSlurm, "true")); err != nil {
		t.Skipf("Slurm cannot start here: %v", err)
	}
	cmd := exec.Command(withSlurm, "sh", "-exc", limitedSlurmScript)
	cmd.Dir = t.TempDir()
	cmd.Env = append(os.Environ(), "WITH_SLURM_CPUS=2", "WITH_SLURM_CONF=MaxArraySize=5", "WITH_SLURM_GPU=Flags=no_gpu_env")
	must(t, succeed(cmd))
}
