package report

import "fmt"

// Batch describes the rows of a table that has been checked. docs/batch.md gives the rules.
type Batch struct {
	Rows         int `json:"rows"`
	Checked      int `json:"checked"` // rows that bring a result: the sum of the next three
	Agree        int `json:"agree"`
	Disagree     int `json:"disagree"`
	Inconclusive int `json:"inconclusive"`
	Errors       int `json:"errors"`    // rows that cannot be read
	Defaulted    int `json:"defaulted"` // rows with an empty cell that took its default

	Classes  map[string]int `json:"classes"` // of the rows that were computed
	Findings []BatchFinding `json:"findings"`

	// The first rows of each kind. The output has them all.
	Disagreements []RowNote `json:"first_disagreements"`
	BadRows       []RowNote `json:"first_errors"`
	DefaultedRows []RowNote `json:"first_defaulted"`

	Remarks []string `json:"remarks"` // on how the header was understood
	Device
	Seconds float64 `json:"seconds"`
	Table   string  `json:"-"` // its name
}

// BatchFinding is a systematic difference between a table and dynatlas.
type BatchFinding struct {
	Kind    string `json:"kind"`
	Rows    int    `json:"rows"` // disagreeing rows that show it
	Message string `json:"message"`
}

// RowNote is the note on one row.
type RowNote struct {
	Line int    `json:"line"`
	Note string `json:"note"`
}

func (b *Batch) String() string {
	text := fmt.Sprintf("%s on %s in %.2f s\n", RowCount(b.Rows), Describe(b.Device), b.Seconds)
	if b.Checked == 0 {
		return text + "none checked: no row brings a class, a period or an exponent (lyapunov1, ...)\n"
	}
	text += fmt.Sprintf("%d checked: %d agree, %d disagree, %d inconclusive\n", b.Checked, b.Agree, b.Disagree, b.Inconclusive)
	text += b.notes(b.Disagreements, b.Disagree)
	for _, finding := range b.Findings {
		text += fmt.Sprintf("systematic, in %s: %s\n", RowCount(finding.Rows), finding.Message)
	}
	return text
}

// Warnings returns a line for each of the first rows that took a default or cannot be read.
func (b *Batch) Warnings() string {
	return b.notes(b.DefaultedRows, b.Defaulted) + b.notes(b.BadRows, b.Errors)
}

func (b *Batch) notes(first []RowNote, total int) (text string) {
	for _, row := range first {
		text += fmt.Sprintf("%s: line %d: %s\n", b.Table, row.Line, row.Note)
	}
	if total > len(first) {
		text += fmt.Sprintf("%s: %d more; see the column dynatlas_note\n", b.Table, total-len(first))
	}
	return text
}

// RowCount writes a number of rows.
func RowCount(n int) string {
	if n == 1 {
		return "1 row"
	}
	return fmt.Sprintf("%d rows", n)
}
