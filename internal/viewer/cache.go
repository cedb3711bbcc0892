package viewer

import (
	"slices"
	"sync"
)

// cacheBytes holds the computed tiles of a few screens, so that another layer or
// colour scale costs no orbits.
const cacheBytes = 96 << 20

// tileCache keeps the samples that were used last. They are never changed.
type tileCache struct {
	mu      sync.Mutex
	entries []cacheEntry // the oldest first
	bytes   int
}

type cacheEntry struct {
	key string
	*samples
}

func (c *tileCache) get(key string) *samples {
	c.mu.Lock()
	defer c.mu.Unlock()
	i := slices.IndexFunc(c.entries, func(e cacheEntry) bool { return e.key == key })
	if i < 0 {
		return nil
	}
	entry := c.entries[i]
	c.entries = append(slices.Delete(c.entries, i, i+1), entry)
	return entry.samples
}

func (c *tileCache) put(key string, s *samples) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.entries, c.bytes = append(c.entries, cacheEntry{key, s}), c.bytes+s.bytes()
	for c.bytes > cacheBytes {
		c.bytes -= c.entries[0].bytes()
		c.entries = slices.Delete(c.entries, 0, 1)
	}
}
