package diagram

import (
	"context"
	"slices"

	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/store/export"
)

const (
	diagramStem       = "diagram"
	pointsTable       = "diagram.csv"
	exponentsTable    = "exponents.csv"
	bifurcationsTable = "bifurcations.csv"
)

// DiagramFiles returns the paths that Diagram.Save writes.
func (o Output) DiagramFiles() []string {
	return append(o.pictures(diagramStem), o.path(pointsTable), o.path(exponentsTable), o.path(bifurcationsTable))
}

// Save writes the diagram's numbers and its picture.
func (d *Diagram) Save(ctx context.Context, o Output, look Look) error {
	err := d.saveColumns(ctx, o.path(pointsTable), names(d.Show), func(c Column, row func() *export.Table) {
		for k := range c.Values[0] {
			t := row()
			for _, values := range c.Values {
				t.Numbers(values[k])
			}
			t.EndRow()
		}
	})
	if err != nil {
		return err
	}
	header := []string{store.Class, store.Period}
	for k := range d.Family.System.States {
		header = append(header, store.Lyapunov(k+1))
	}
	err = d.saveColumns(ctx, o.path(exponentsTable), header, func(c Column, row func() *export.Table) {
		row().Text(c.Class.String()).Numbers(float64(c.Period)).Numbers(c.Lyapunov...).EndRow()
	})
	if err != nil {
		return err
	}
	header = slices.Concat([]string{d.Axis.Name, "type", "period", "coefficient", "criticality"}, names(states(d.Family.System)))
	err = export.SaveTable(o.path(bifurcationsTable), header, func(t *export.Table) error {
		for _, b := range d.Bifurcations {
			t.Numbers(b.Value).Text(string(b.Type)).Numbers(float64(len(b.Cycle.Points)), b.Coefficient)
			t.Text(b.Criticality).Numbers(b.Cycle.Points[0]...).EndRow()
		}
		return nil
	})
	if err != nil || len(o.Formats) == 0 {
		return err
	}
	return o.save(d.figure(look, o.Style), diagramStem)
}

// saveColumns writes a table whose rows begin with the axis, and the sweep if
// there is one. write calls row to begin each of a column's rows.
func (d *Diagram) saveColumns(ctx context.Context, path string, header []string, write func(c Column, row func() *export.Table)) error {
	if d.Sweep != "" {
		header = slices.Insert(header, 0, "sweep")
	}
	axis := d.Axis.Name
	for slices.Contains(header, axis) {
		axis += "_axis"
	}
	return export.SaveTable(path, slices.Insert(header, 0, axis), func(t *export.Table) error {
		for _, pass := range d.Passes {
			for k, c := range pass.Columns {
				if err := ctx.Err(); err != nil {
					return err
				}
				write(c, func() *export.Table {
					if t.Numbers(d.Axis.Value(k)); d.Sweep != "" {
						t.Text(pass.Sweep)
					}
					return t
				})
			}
		}
		return nil
	})
}
