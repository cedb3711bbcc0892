package main

import (
	"errors"

	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// openStore opens the argument DIR. Naming a folder that holds no readable
// atlas is a usage error.
func openStore(dir string) (*store.Store, error) {
	s, err := store.Open(dir)
	if errors.Is(err, store.ErrNoStore) || errors.Is(err, store.ErrNewerFormat) || errors.Is(err, store.ErrUnreadable) {
		err = usage.Wrap(err)
	}
	return s, err
}
