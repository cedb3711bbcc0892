// Package compile is the layer that turns a model and the method into a program for any engine.
package compile
