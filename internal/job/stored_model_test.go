package job

import (
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/model"
)

func TestStoredModelKeepsACommentThatIsNowRefused(t *testing.T) {
	m, err := model.Parse("old", []byte("param r = 3 in [2, 4]\nstate x = 0.4 in [0, 1]\nx' = r*x # (3)"))
	if err != nil {
		t.Fatal(err)
	}
	plan, err := Job{Model: m}.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	spec := plan.Spec()
	spec.Model = strings.Replace(spec.Model, "#", "%", 1)
	if plan, err = FromSpec(&spec); err != nil {
		t.Fatal(err)
	}
	if got, want := plan.System.States[0].Update.Op, m.System().States[0].Update.Op; got != want {
		t.Errorf("the update's operation is %v, want %v", got, want)
	}
}
