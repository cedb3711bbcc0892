// Package cases holds the orbits whose outcomes are known, on which every engine is
// tried: by the tests, and on a user's own GPU by "dynatlas devices --check".
package cases

import "embed"

// Files holds lists of orbits. Each has a name, a model as its text or as the name
// of a built-in, perhaps values and a budget, and the outcome with its source.
//
//go:embed *.json
var Files embed.FS
