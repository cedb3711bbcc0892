// Package draw is the layer that turns stores and results into figures. It never imports an engine.
package draw
