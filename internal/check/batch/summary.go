package batch

import "github.com/dynatlas/dynatlas/internal/orbit"

// Summary describes the rows of a table.
type Summary struct {
	Rows         int `json:"rows"`
	Checked      int `json:"checked"` // rows that bring a result: the sum of the next three
	Agree        int `json:"agree"`
	Disagree     int `json:"disagree"`
	Inconclusive int `json:"inconclusive"`
	Errors       int `json:"errors"`    // rows that cannot be read
	Defaulted    int `json:"defaulted"` // rows with an empty cell that took its default

	Classes  map[string]int `json:"classes"` // of the rows that were computed
	Findings []Finding      `json:"findings"`

	// The first rows of each kind.
	Disagreements []Remark `json:"first_disagreements"`
	BadRows       []Remark `json:"first_errors"`
	DefaultedRows []Remark `json:"first_defaulted"`

	patterns patternCounts
}

// Remark is the note on one row.
type Remark struct {
	Line int    `json:"line"`
	Note string `json:"note"`
}

// The most remarks that a Summary lists of a kind. The output has them all.
const (
	listedErrors = 100
	listedOthers = 5
)

func (s *Summary) add(rows []row) {
	var classes [orbit.ClassCount]int
	list := func(remarks *[]Remark, most int, r *row) {
		if len(*remarks) < most {
			*remarks = append(*remarks, Remark{r.Line, r.note})
		}
	}
	for i := range rows {
		r := &rows[i]
		if r.computable {
			classes[r.ours.class()]++
		}
		if r.defaulted && r.verdict != bad {
			s.Defaulted++
			list(&s.DefaultedRows, listedOthers, r)
		}
		switch r.verdict {
		case agree:
			s.Agree++
		case disagree:
			s.Disagree++
			list(&s.Disagreements, listedOthers, r)
		case inconclusive:
			s.Inconclusive++
		case bad:
			s.Errors++
			list(&s.BadRows, listedErrors, r)
		}
	}
	for class, count := range classes {
		if count > 0 {
			s.Classes[orbit.Class(class).String()] += count
		}
	}
	s.Rows += len(rows)
	s.Checked = s.Agree + s.Disagree + s.Inconclusive
}
