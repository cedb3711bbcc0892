// Package internal holds the layers of dynatlas. A package imports only those of
// its own layer or an earlier one; layers_test.go lists them in order, and holds that.
package internal
