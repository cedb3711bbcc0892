package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dynatlas/dynatlas/internal/analysis/bifurcation"
	"github.com/dynatlas/dynatlas/internal/job"
)

const unstableRemark = "unstable on both sides"

// Points lists the cycles of one period, and their bifurcations along an axis.
type Points struct {
	States       []string                  `json:"states"`
	Cycles       []bifurcation.Cycle       `json:"fixed_points"`
	Bifurcations []bifurcation.Bifurcation `json:"bifurcations"`
	Notes        []string                  `json:"notes"`

	Period int      `json:"-"`
	Axis   job.Axis `json:"-"` // it has no Name if none was asked for
	At     float64  `json:"-"` // the value of the axis at which Cycles lie
}

func (r *Points) String() string {
	title, along := "Fixed points", ""
	if r.Period > 1 {
		title = fmt.Sprintf("Cycles of period %d", r.Period)
	}
	if r.Axis.Name != "" {
		title += fmt.Sprintf(" at %s = %s", r.Axis.Name, job.FormatNumber(r.At))
		along = "\n" + bifurcationTable(r.Axis, r.States, r.Bifurcations)
	}
	rows := [][]string{slices.Concat(r.States, []string{"type", "multipliers"})}
	for _, c := range r.Cycles {
		kind := c.Kind
		if c.KindAtTotals != "" {
			kind += " (" + c.KindAtTotals + " at these totals)"
		}
		if !c.Feasible {
			kind += ", infeasible"
		}
		rows = append(rows, append(numberCells(c.Point), kind, Join(c.Multipliers, func(_ int, m complex128) string {
			if imag(m) == 0 {
				return fmt.Sprintf("%.7g", real(m))
			}
			return fmt.Sprintf("%.7g%+.7gi", real(m), imag(m))
		})))
	}
	return Table(title, rows) + along + paragraphs(r.Notes)
}

func bifurcationTable(axis job.Axis, states []string, all []bifurcation.Bifurcation) string {
	rows := [][]string{slices.Concat([]string{axis.Name, "type", "period"}, states, []string{"coefficient", "remarks"})}
	for _, b := range all {
		coefficient, remarks := "", []string{b.Criticality, b.Remark}
		if !math.IsNaN(b.Coefficient) {
			coefficient = fmt.Sprintf("%.10g", b.Coefficient)
		}
		if !b.Attracting {
			remarks = append(remarks, unstableRemark)
		}
		remarks = slices.DeleteFunc(remarks, func(text string) bool { return text == "" })
		rows = append(rows, slices.Concat([]string{fmt.Sprintf("%.12g", b.Value), string(b.Type), fmt.Sprint(b.Period)},
			numberCells(b.Point), []string{coefficient, strings.Join(remarks, "; ")}))
	}
	return Table(fmt.Sprintf("Bifurcations for %s from %s to %s", axis.Name, job.FormatNumber(axis.Lo), job.FormatNumber(axis.Hi)), rows)
}

func numberCells(values []float64) (cells []string) {
	for _, value := range values {
		cells = append(cells, fmt.Sprintf("%.10g", value))
	}
	return cells
}

func paragraphs(notes []string) (text string) {
	for _, note := range notes {
		text += "\n" + note + "\n"
	}
	return text
}

func wroteLine(files []string) string { return "\nWrote " + strings.Join(files, ", ") + "\n" }
