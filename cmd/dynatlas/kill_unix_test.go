//go:build unix

package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/dynatlas/dynatlas/internal/store"
)

// hardyJobs have many tiles each, and a short budget.
var hardyJobs = map[string]string{
	"map":    "map henon --size 1024x700 --transient 100 --steps 100 --max-period 8 --observe x",
	"sweep":  "map henon --size 200x1100 --transient 100 --steps 100 --max-period 8 --sweep left",
	"basins": "basins henon --set a=1.07 --size 1024x700 --transient 300 --steps 200 --max-period 16",
}

// commandLine runs this test binary as dynatlas, which TestMain has put on the PATH.
func commandLine(line string, more ...string) *exec.Cmd {
	return exec.Command("dynatlas", slices.Concat(strings.Fields(line), more)...)
}

func succeed(cmd *exec.Cmd) error {
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", cmd, err, output)
	}
	return nil
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// killRepeatedly kills the command at seeded moments, and resumes it each time.
// It starts afresh whenever a run gets to its end, so that every kill counts.
func killRepeatedly(t *testing.T, line, whole string, took time.Duration, kills int) {
	random := rand.New(rand.NewPCG(1, 2))
	dir := t.TempDir()
	for kills > 0 {
		cmd := commandLine(line, "--no-figures", "-o", dir)
		must(t, cmd.Start())
		timer := time.AfterFunc(time.Duration(random.Float64()*0.8*float64(took)), func() { _ = cmd.Process.Kill() })
		err := cmd.Wait()
		timer.Stop()
		if err != nil && !cmd.ProcessState.Exited() {
			kills--
			continue
		}
		// Status 2 says that it had finished when it was last killed.
		if status := cmd.ProcessState.ExitCode(); status != statusDone && status != statusUsage {
			t.Fatalf("%s: %v", cmd, err)
		}
		must(t, sameBits(whole, dir))
		dir = t.TempDir()
	}
	must(t, succeed(commandLine(line, "--no-figures", "--shard", "0/1", "-o", dir)))
	must(t, succeed(commandLine("run --no-figures", filepath.Join(dir, "job.toml"))))
	must(t, sameBits(whole, dir))
}

// runShards runs 7 shards at once into a new folder, but for one, and finishes the result.
func runShards(t *testing.T, whole string, backends ...string) {
	dir := t.TempDir()
	run := func(flags ...string) error {
		return succeed(commandLine("run --no-figures -o "+dir, append(flags, filepath.Join(whole, "job.toml"))...))
	}
	var shards errgroup.Group
	for _, i := range []int{0, 1, 2, 4, 5, 6} {
		shards.Go(func() error { return run("--shard", fmt.Sprintf("%d/7", i), "--backend", backends[i%len(backends)]) })
	}
	must(t, shards.Wait())
	must(t, run("--backend", "cpu"))
	must(t, sameBits(whole, dir))
	s, err := store.Open(dir)
	must(t, err)
	if devices, err := s.Devices(); err != nil || len(devices) != len(backends) {
		t.Errorf("the store records %v, %v; want a device for each of %v", devices, err, backends)
	}
}

func testKillsAndShards(t *testing.T, kills int, backends ...string) {
	skipIfShort(t)
	for name, line := range hardyJobs {
		t.Run(name, func(t *testing.T) {
			line += " --backend cpu"
			whole, start := t.TempDir(), time.Now()
			must(t, succeed(commandLine(line, "--no-figures", "-o", whole)))
			killRepeatedly(t, line, whole, time.Since(start), kills)
			runShards(t, whole, backends...)
		})
	}
}

func TestKillsAndShardsChangeNoBit(t *testing.T) { testKillsAndShards(t, 4, "cpu") }

func TestSignalsStopARunAndSayHowToResume(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		dir := t.TempDir()
		cmd := commandLine("map henon -x a=1.39:1.4 -y b=0.29:0.3 --size 8 --steps 1e9 -o", dir)
		pipe, err := cmd.StderrPipe()
		must(t, err)
		must(t, cmd.Start())
		stderr := bufio.NewReader(pipe)
		_, err = stderr.ReadString('\n') // "Computing…"
		must(t, errors.Join(err, cmd.Process.Signal(signal)))
		rest, err := io.ReadAll(stderr)
		must(t, err)
		_ = cmd.Wait()
		if status := cmd.ProcessState.ExitCode(); status != statusInterrupted || !strings.Contains(string(rest), "dynatlas run "+filepath.Join(dir, "job.toml")) {
			t.Errorf("%v gave status %d and %q", signal, status, rest)
		}
	}
}
