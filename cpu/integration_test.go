//go:build integration

package cpu

import (
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// testOn returns the output of go test for an architecture. qemu runs those of arm64.
func testOn(t *testing.T, arch string, args ...string) string {
	t.Helper()
	flags := []string{"test", "-v", "-count=1", "-vet=off"}
	if arch == "arm64" {
		flags = append(flags, "-exec", "qemu-aarch64-static")
	}
	cmd := exec.Command("go", append(flags, args...)...)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOARCH="+arch)
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", arch, err, output)
	}
	return string(output)
}

func TestIntegrationArm64HasTheSameBits(t *testing.T) {
	// All the samples would take qemu some minutes.
	const samples = "^(henon3?|lozi|markus|standard|sir_allen|3_states)$"
	const tests = "-run=^TestPortableHasTheSameBits$/" + samples + "|^TestFunctions$"
	checksum, arm := regexp.MustCompile(`checksum .*`), testOn(t, "arm64", tests)
	if !strings.Contains(arm, "PASS: TestFunctions/NEON") {
		t.Errorf("no NEON code ran:\n%s", arm)
	}
	want, got := checksum.FindAllString(testOn(t, "amd64", tests), -1), checksum.FindAllString(arm, -1)
	if len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("amd64: %q\narm64: %q", want, got)
	}
}

func TestIntegrationNEONRunsEveryOperation(t *testing.T) {
	output := testOn(t, "arm64", "./internal/native", "./internal/jit")
	if !strings.Contains(output, "PASS: TestEveryOperation/NEON") {
		t.Errorf("no NEON code ran:\n%s", output)
	}
}
