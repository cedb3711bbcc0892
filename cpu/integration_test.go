//go:build integration

package cpu

import (
	"os"
	"os/exec"
	"regexp"
	"slices"
	"testing"
)

func TestIntegrationArm64HasTheSameBits(t *testing.T) {
	checksums := func(arch string, flags ...string) []string {
		cmd := exec.Command("go", append([]string{"test", "-v", "-count=1", "-run", "^TestPortableHasTheSameBits$|^TestFunctions$"}, flags...)...)
		cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOARCH="+arch)
		output, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", arch, err, output)
		}
		return regexp.MustCompile(`checksum .*`).FindAllString(string(output), -1)
	}
	amd, arm := checksums("amd64"), checksums("arm64", "-exec", "qemu-aarch64-static")
	if len(amd) == 0 || !slices.Equal(amd, arm) {
		t.Errorf("amd64: %q\narm64: %q", amd, arm)
	}
}
