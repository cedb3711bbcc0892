// Package lang is the layer that turns the text of a model into a checked tree.
package lang
