// Package figure draws the figures of dynatlas, from stores and from the results
// of analyses. It computes no orbit.
//
// A Layer turns an atlas's arrays into colours, and Atlas draws all the layers
// of a store. Package plot lays out the pages and encodes them.
package figure

import (
	"io"
	"path/filepath"
	"strings"

	"github.com/dynatlas/dynatlas/internal/draw/plot"
	"github.com/dynatlas/dynatlas/internal/store"
)

// Save writes f, atomically, in the format that path's extension names.
func Save(f *plot.Figure, path string, style plot.Style) error {
	format := strings.TrimPrefix(filepath.Ext(path), ".")
	return store.WriteFile(path, func(w io.Writer) error { return f.Encode(w, format, style) })
}

// axisOf returns the axis of a figure that shows a.
func axisOf(a store.Axis) plot.Axis {
	axis := plot.Axis{Label: a.Name, Lo: a.Lo, Hi: a.Hi, Log: a.Log}
	if a.Name == "" {
		axis.Ticks = []plot.Tick{}
	} else if a.State {
		axis.Label += " (start)"
	}
	return axis
}
