package cpu

import (
	"cmp"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"sync"
)

// processorName returns the processor's model where the system tells it, and else its architecture.
var processorName = sync.OnceValue(func() string {
	if runtime.GOOS == "darwin" {
		if name, err := exec.Command("sysctl", "-n", "machdep.cpu.brand_string").Output(); err == nil {
			return strings.TrimSpace(string(name))
		}
	}
	text, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(value)
		}
	}
	return cmp.Or(os.Getenv("PROCESSOR_IDENTIFIER"), runtime.GOARCH+" processor") // Windows sets that
})
