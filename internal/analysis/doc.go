// Package analysis is the layer that asks questions of a model. It is handed an engine, and opens none.
package analysis
