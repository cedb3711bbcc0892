package store

import (
	"io/fs"
	"sync"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store/disk"
)

// Ledger remembers the tiles that one run writes. They are counted while they are
// in memory, so a survey need not read them back while their files are unchanged.
type Ledger struct {
	// Written, if not nil, is shown each tile once it is stored, from several goroutines.
	Written func(tile int, columns Columns)

	entries sync.Map // of *ledgerEntry, by tile
}

type ledgerEntry struct {
	counts *Survey
	chunks map[string]fs.FileInfo // by array
}

// Keeping returns a view of s that enters its tiles in l, and trusts those that are there.
func (s *Store) Keeping(l *Ledger) *Store {
	view := *s
	view.ledger = l
	return &view
}

// Close forgets every tile, so that later surveys read them.
func (l *Ledger) Close() { l.entries.Clear() }

// enter records a tile that has just been written.
func (s *Store) enter(tile int, arrays []Array, columns Columns) {
	if s.ledger == nil {
		return
	}
	if s.ledger.Written != nil {
		s.ledger.Written(tile, columns)
	}
	classes, _ := columnBytes(columns[Class])
	periods, ok := columns[Period].([]int32)
	if !ok || hasUnknownClass(classes) {
		return // a survey reads it, and says what is wrong
	}
	entry := &ledgerEntry{&Survey{Periods: map[int]int64{}}, map[string]fs.FileInfo{}}
	entry.counts.count(fromBytes[orbit.Class](classes), periods)
	for _, a := range arrays {
		info, err := disk.Stat(s.chunkPath(a.Name, tile))
		if err != nil {
			return
		}
		entry.chunks[a.Name] = info
	}
	s.ledger.entries.Store(tile, entry)
}

// entry returns nil for a tile that this run has not written.
func (s *Store) entry(tile int) *ledgerEntry {
	if s.ledger == nil || s.skipped[tile] {
		return nil
	}
	found, _ := s.ledger.entries.Load(tile)
	entry, _ := found.(*ledgerEntry)
	return entry
}

// knownCounts returns the pixels of a tile whose chunks are as this run left them, or else nil.
func (s *Store) knownCounts(tile int) *Survey {
	entry := s.entry(tile)
	if entry == nil {
		return nil
	}
	for name, then := range entry.chunks {
		if now, err := disk.Stat(s.chunkPath(name, tile)); err != nil || !isUnchanged(then, now) {
			return nil
		}
	}
	return entry.counts
}

// isUncached reports whether this run wrote a chunk past the system's cache.
func (s *Store) isUncached(name string, tile int) bool {
	entry := s.entry(tile)
	return entry != nil && entry.chunks[name] != nil && disk.IsBulky(entry.chunks[name].Size())
}
