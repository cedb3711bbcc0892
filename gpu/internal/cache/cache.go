// Package cache keeps on disk what is slow to find out about a GPU. Nothing in it is
// needed: an entry that cannot be written is dropped, and one that is damaged is a miss.
package cache

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
	"time"
)

// Variable names the folder of the cache in the environment, or is "off".
const Variable = "DYNATLAS_CACHE"

// mostBytes holds the programs of some hundreds of models.
const mostBytes = 128 << 20

// Cache is a folder of entries, which any number of processes may share. The zero Cache keeps nothing.
type Cache struct {
	dir       string
	owner     []string // begins every key
	mostBytes int64
}

// Open returns the user's cache, for an owner such as a driver. A test has one only if Variable names it.
func Open(owner ...string) Cache {
	dir := os.Getenv(Variable)
	if dir == "off" {
		return Cache{}
	}
	if home, err := os.UserCacheDir(); dir == "" && err == nil && !testing.Testing() {
		dir = filepath.Join(home, "dynatlas")
	}
	return Cache{dir, owner, mostBytes}
}

// On reports whether c may keep anything.
func (c Cache) On() bool { return c.dir != "" }

// ours matches an entry, or what a killed process left of one. Nothing else in the folder is ever removed.
var ours = regexp.MustCompile(`^[0-9a-f]{64}\.gpu(\.\d+)?$`)

func (c Cache) name(key []string) string {
	hash := sha256.New()
	for _, part := range slices.Concat(c.owner, key) {
		fmt.Fprintf(hash, "%d:%s", len(part), part)
	}
	return fmt.Sprintf("%x.gpu", hash.Sum(nil))
}

// checksum begins a file. It covers the name too, so that no entry can pass for another.
func checksum(name string, value []byte) []byte {
	sum := sha256.Sum256(append([]byte(name), value...))
	return sum[:]
}

// Get returns the value of a key, or nil.
func (c Cache) Get(key ...string) []byte {
	if !c.On() {
		return nil
	}
	name := c.name(key)
	path := filepath.Join(c.dir, name)
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() || info.Size() > c.mostBytes {
		return nil
	}
	data, err := os.ReadFile(path)
	if err != nil || len(data) <= sha256.Size || !bytes.Equal(data[:sha256.Size], checksum(name, data[sha256.Size:])) {
		return nil
	}
	_ = os.Chtimes(path, time.Time{}, time.Now()) // it only decides what is removed first
	return data[sha256.Size:]
}

// Put sets the value of a key, whole or not at all. An empty value is a miss.
func (c Cache) Put(value []byte, key ...string) {
	if !c.On() || os.MkdirAll(c.dir, 0o700) != nil {
		return
	}
	name := c.name(key)
	file, err := os.CreateTemp(c.dir, name+".*")
	if err != nil {
		return
	}
	_, err = file.Write(append(checksum(name, value), value...))
	if cmp.Or(err, file.Close()) != nil || os.Rename(file.Name(), filepath.Join(c.dir, name)) != nil {
		_ = os.Remove(file.Name()) // or else a later Trim does
	}
}

// Trim removes the entries that were used longest ago, until the rest fit.
func (c Cache) Trim() {
	if !c.On() {
		return
	}
	entries, _ := os.ReadDir(c.dir) // what cannot be listed cannot be trimmed
	var files []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && info.Mode().IsRegular() && ours.MatchString(info.Name()) {
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	const block = 4096 // the least that a file takes
	room := c.mostBytes
	for _, file := range files {
		if room -= max(file.Size(), block); room < 0 {
			_ = os.Remove(filepath.Join(c.dir, file.Name())) // another process may have been first
		}
	}
}
