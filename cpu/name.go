package cpu

import (
	"os"
	"runtime"
	"strings"
	"sync"
)

// processorName returns the processor's model where the system tells it, and else its architecture.
var processorName = sync.OnceValue(func() string {
	text, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(value)
		}
	}
	return runtime.GOARCH + " processor"
})
