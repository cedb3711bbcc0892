//go:build unix && !arm64

package native

// syncCaches has nothing to do, since x86-64 keeps its caches coherent.
func syncCaches([]byte) {}
