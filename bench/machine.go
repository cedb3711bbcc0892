package bench

import (
	"cmp"
	"os"
	"os/exec"
	"runtime"
	"strings"
)

// Machine names the host. Each Result names its own device and driver.
type Machine struct {
	Processor string `json:"processor"`
	Cores     int    `json:"cores"` // that the process may use
	System    string `json:"system"`
	Go        string `json:"go"`
}

func thisMachine() Machine {
	return Machine{
		Processor: cmp.Or(strings.TrimSpace(processorName()), runtime.GOARCH),
		Cores:     runtime.GOMAXPROCS(0),
		System:    runtime.GOOS + "/" + runtime.GOARCH,
		Go:        runtime.Version(),
	}
}

// processorName returns "" where the system does not tell.
func processorName() string {
	switch runtime.GOOS {
	case "darwin":
		name, _ := exec.Command("sysctl", "-n", "machdep.cpu.brand_string").Output()
		return string(name)
	case "windows":
		return os.Getenv("PROCESSOR_IDENTIFIER")
	}
	info, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(info)) {
		if key, name, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return name
		}
	}
	return ""
}
