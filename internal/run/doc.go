// Package run is the layer that computes the tiles of a job into a store.
package run
