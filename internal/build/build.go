// Package build says which dynatlas is running.
package build

import "runtime/debug"

const module = "github.com/dynatlas/dynatlas"

// Version returns the module's version as the go command stamped it: a tag, or
// a pseudo-version with the commit. It is "devel" if there is none.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
