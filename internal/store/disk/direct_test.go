package disk

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
)

func TestBulkyFilesComeBackWhole(t *testing.T) {
	path := filepath.Join(tempDir(t), "chunk")
	for _, size := range []int{leastDirect - 1, leastDirect, leastDirect + 1, leastDirect + block + 700} {
		for _, skip := range []int{0, 1} { // the second is not aligned
			data := Aligned(size + skip)[skip:]
			_, _ = rand.NewChaCha8([32]byte{byte(size)}).Read(data)
			staged, err := Stage(path, data)
			check(t, err)
			check(t, staged.Commit())
			file, err := os.Open(path)
			check(t, err)
			got := Aligned(size + 2000)
			n, err := ReadUncached(file, got)
			check(t, file.Close())
			if !errors.Is(err, io.ErrUnexpectedEOF) || !bytes.Equal(got[:n], data) {
				t.Errorf("%d bytes come back as %d others (%v)", size, n, err)
			}
		}
	}
}
