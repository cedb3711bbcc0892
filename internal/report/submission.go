package report

import (
	"fmt"

	"github.com/dynatlas/dynatlas/internal/text/shell"
)

// Submission is what was handed to Slurm. A dry run has only the scripts.
type Submission struct {
	Dir           string `json:"directory,omitempty"`
	ArrayJob      string `json:"array_job,omitempty"`
	FinishJob     string `json:"finish_job,omitempty"`
	Tasks         int    `json:"tasks,omitempty"`
	CancelCommand string `json:"cancel_command,omitempty"` // for both jobs
	ArrayScript   string `json:"array_script,omitempty"`
	FinishScript  string `json:"finish_script,omitempty"`
}

func (s *Submission) String() string {
	if s.ArrayScript != "" {
		return s.ArrayScript + "\n" + s.FinishScript
	}
	return fmt.Sprintf("Submitted the array %s of %d tasks, and the finishing job %s.\nTo see how far it has come: %s\nTo cancel both jobs: %s\n",
		s.ArrayJob, s.Tasks, s.FinishJob, shell.Command("info", s.Dir), s.CancelCommand)
}
