package basin

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/dynatlas/dynatlas/internal/store"
)

// Summary describes the basins of a whole window. Shares are of all its pixels.
type Summary struct {
	States     []string `json:"states"`
	Attractors []Basin  `json:"attractors"` // by falling share

	EscapeShare float64 `json:"escape_share"`
	// UnresolvedShare is of the starts that could not be assigned.
	UnresolvedShare float64 `json:"unresolved_share"`
	// ContinuumShare is of the bounded orbits that nothing attracts.
	ContinuumShare float64 `json:"continuum_share"`
	// Crowded is set if there are more attractors than are kept.
	Crowded bool `json:"crowded"`

	Box                 int   `json:"box"`
	BasinEntropy        Float `json:"basin_entropy"`
	BoundaryEntropy     Float `json:"boundary_entropy"`
	UncertaintyExponent Float `json:"uncertainty_exponent"`
	BoundaryDimension   Float `json:"boundary_dimension"`
}

// Basin is an attractor with the starts that reach it.
type Basin struct {
	ID     int     `json:"id"`
	Share  float64 `json:"share"`
	Pixels int64   `json:"pixels"`
	Attractor
}

func (s *Summary) check(states int) error {
	if len(s.States) != states {
		return errors.New("it is of another model")
	}
	for index := range s.Attractors {
		if s.Attractors[index].ID != index+1 {
			return errors.New("the ids are out of order")
		}
		if err := s.Attractors[index].check(states); err != nil {
			return err
		}
	}
	return nil
}

// Kind returns a few words for a, such as "period 7" or "chaotic".
func (a *Attractor) Kind() string {
	switch {
	case a.Period > 0:
		return fmt.Sprintf("period %d", a.Period)
	case a.Class == periodic:
		return "long cycle"
	case a.Class == unresolved:
		return "unclassified"
	}
	return a.Class.String()
}

// TableFile is the name, in a result's folder, of the table of attractors.
const TableFile = "attractors.csv"

// writeCSV writes a row for each point of each attractor.
func (s *Summary) writeCSV(w io.Writer) error {
	header := []string{"id", store.Class, store.Period, "share"}
	for k := range s.States {
		header = append(header, store.Lyapunov(k+1))
	}
	for _, name := range s.States {
		for slices.Contains(header, name) {
			name += "_"
		}
		header = append(header, name)
	}
	out := csv.NewWriter(w)
	if err := out.Write(header); err != nil {
		return err
	}
	for _, a := range s.Attractors {
		record := []string{strconv.Itoa(a.ID), a.Class.String(), strconv.Itoa(a.Period), Float(a.Share).String()}
		for _, exponent := range a.Lyapunov {
			record = append(record, exponent.String())
		}
		for _, x := range a.Points {
			record = record[:len(header)-len(x)]
			for _, value := range x {
				record = append(record, Float(value).String())
			}
			if err := out.Write(record); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
}
