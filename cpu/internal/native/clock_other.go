//go:build !windows

package native

import "time"

var epoch = time.Now()

// ticks reads a clock that can time a few microseconds. Its unit is not fixed.
func ticks() int64 { return int64(time.Since(epoch)) }
