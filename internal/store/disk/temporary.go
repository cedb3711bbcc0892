package disk

import (
	"crypto/rand"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

const (
	// temporaryPrefix starts the name of whatever is not yet whole.
	temporaryPrefix = ".dynatlas-tmp-"

	// abandonedAfter is how long a temporary file must lie unchanged if no lock
	// can show that its writer has died. No writer pauses for so long.
	abandonedAfter = 6 * time.Hour
)

// hostMark ends the temporary names of this machine. The locks of another
// machine may be invisible here, as on a cluster's file system.
var hostMark = sync.OnceValue(func() string {
	host, _ := os.Hostname() // machines without a name count as one
	return fmt.Sprintf("@%08x", crc32.ChecksumIEEE([]byte(host)))
})

// TemporaryName returns a name in dir that no process on any host shares.
func TemporaryName(dir string) string {
	return filepath.Join(dir, temporaryPrefix+rand.Text()+hostMark())
}

// IsTemporary reports whether TemporaryName made the last element of path.
func IsTemporary(path string) bool { return strings.HasPrefix(filepath.Base(path), temporaryPrefix) }

// Sweep removes the temporary files in dir whose writers have died. They only
// take up room, so it reports no failure.
func Sweep(dir string) {
	entries, _ := ReadDir(dir)
	for _, entry := range entries {
		name := entry.Name()
		if !IsTemporary(name) || !entry.Type().IsRegular() {
			continue
		}
		info, err := entry.Info()
		if err != nil {
			continue
		}
		age := time.Since(info.ModTime())
		elsewhere := strings.Contains(name, "@") && !strings.HasSuffix(name, hostMark())
		if abandoned := age > abandonedAfter; abandoned || !elsewhere && age >= unheldFor {
			removeUnheld(filepath.Join(dir, name), abandoned)
		}
	}
}
