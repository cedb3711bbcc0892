// Package text is the layer of helpers that know nothing of dynamics.
package text
