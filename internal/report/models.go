package report

import "fmt"

// Model describes a model.
type Model struct {
	Name        string   `json:"name"`
	Description string   `json:"description"`
	Parameters  []string `json:"parameters"`
	States      []string `json:"states"`
	Text        string   `json:"text,omitempty"`
}

func (m Model) String() string { return m.Text }

// Models lists models, without their texts.
type Models struct {
	Models []Model `json:"models"`
}

func (list Models) String() (text string) {
	for _, m := range list.Models {
		text += fmt.Sprintf("%-16s %s\n", m.Name, m.Description)
	}
	return text
}
