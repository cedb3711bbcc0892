package viewer

import "sync"

// A slot keeps the last thing of its kind that was compiled.
type slot[T interface{ Close() }] struct {
	mu     sync.RWMutex
	filled bool
	key    string
	thing  T
}

// use calls work with the thing of that key, which it builds if need be. Calls
// with one key run side by side; another key waits for them.
func (s *slot[T]) use(key string, build func() (T, error), work func(T) error) error {
	s.mu.RLock()
	for !s.filled || s.key != key {
		s.mu.RUnlock()
		if err := s.fill(key, build); err != nil {
			return err
		}
		s.mu.RLock()
	}
	defer s.mu.RUnlock()
	return work(s.thing)
}

func (s *slot[T]) fill(key string, build func() (T, error)) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.filled && s.key == key {
		return nil
	}
	thing, err := build()
	if err == nil {
		s.close()
		s.filled, s.key, s.thing = true, key, thing
	}
	return err
}

// close frees the thing, which no call may be using.
func (s *slot[T]) close() {
	if s.filled {
		s.thing.Close()
	}
	s.filled = false
}
