package native

// syncCaches lets instructions be fetched from memory that was written as data. The
// memory starts a page. See Arm's manual for the A profile (DDI 0487), "Concurrent
// modification and execution of instructions".
//
//go:noescape
func syncCaches(memory []byte)
