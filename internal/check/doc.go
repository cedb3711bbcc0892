// Package check is the layer that judges results by computing them again.
package check
