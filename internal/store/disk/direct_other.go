//go:build !linux

package disk

import "os"

// bypassCache returns nil, since only Linux can change that for an open file.
func bypassCache(*os.File) (restore func()) { return nil }
