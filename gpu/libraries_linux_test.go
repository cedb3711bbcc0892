//go:build cgo && !glfw

package gpu

import (
	"debug/elf"
	"os"
	"regexp"
	"testing"
)

func TestTheProgramLinksNoGraphicsLibrary(t *testing.T) {
	path, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	file, err := elf.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }() // it is only read
	libraries, err := file.ImportedLibraries()
	if err != nil || len(libraries) == 0 {
		t.Fatalf("read %v: %v", libraries, err)
	}
	for _, name := range libraries {
		if regexp.MustCompile(`GL|X11`).MatchString(name) {
			t.Errorf("it needs %s to start", name)
		}
	}
}
