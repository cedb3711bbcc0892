package figure

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

// captionOf says what an atlas shows: the model, the fixed parameters, the start
// and the budget.
func captionOf(spec *store.Spec) string {
	sentences := []string{describe(spec.ModelName, spec.Parameters, spec.Start)}
	var settings struct {
		Sweep  string
		Starts int
		Refine int
	}
	_ = json.Unmarshal(spec.Settings, &settings) // without them the caption is only shorter
	if settings.Sweep != "" {
		sentences = append(sentences, "Swept "+settings.Sweep+".")
	}
	if settings.Starts > 1 {
		sentences = append(sentences, fmt.Sprintf("%d starts a pixel.", settings.Starts))
	}
	unit, precision := spec.Timing().Unit(), ""
	if spec.Precision == 32 {
		precision = ", single precision"
	}
	budget := budgetText(orbit.Budget{Transient: spec.Transient, Steps: spec.Steps, Refine: settings.Refine}, unit)
	return strings.Join(append(sentences, fmt.Sprintf("%d×%d\u00a0pixels, %s%s.", spec.X.Size, spec.Y.Size, budget, precision)), " ")
}

func budgetText(b orbit.Budget, unit string) string {
	text := fmt.Sprintf("%d\u00a0+\u00a0%d\u00a0%s", b.Transient, b.Steps, unit)
	if b.Refine > 0 {
		text += " (more where in doubt)"
	}
	return text
}

// describe returns the opening of a caption, such as "henon, b = 0.3. Start:
// x = 0, y = 0."
func describe(model string, parameters, start []store.Value) string {
	text := strings.Join(slices.Concat([]string{model}, equations(parameters)), ", ") + "."
	if len(start) > 0 {
		text += " Start: " + strings.Join(equations(start), ", ") + "."
	}
	return text
}

// equations writes values so that no line breaks within one.
func equations(values []store.Value) []string {
	const most = 40
	var all []string
	for _, v := range values[:min(len(values), most)] {
		text := v.Text
		if number, err := strconv.ParseFloat(text, 64); err == nil && len(text) > 12 {
			text = strconv.FormatFloat(number, 'g', 8, 64) // 1/3 need not fill a line
		}
		if rest, negative := strings.CutPrefix(text, "-"); negative {
			text = "−" + rest
		}
		all = append(all, strings.ReplaceAll(v.Name+" = "+text, " ", "\u00a0"))
	}
	if len(values) > most {
		all = append(all, fmt.Sprintf("and %d more", len(values)-most))
	}
	return all
}

// pendingNote never rounds a part down to nothing, or up to the whole.
func pendingNote(counts []int64, pixels int64) string {
	share := 100 * float64(counts[orbit.Pending]) / float64(pixels)
	if share == 0 {
		return ""
	} else if share < 100 {
		share = min(math.Ceil(share), 99)
	}
	return fmt.Sprintf(" Unfinished: %.0f%% of the pixels are pending.", share)
}
