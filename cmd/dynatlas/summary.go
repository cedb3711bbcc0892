package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/run/runner"
	"github.com/dynatlas/dynatlas/internal/store"
)

// commonestPeriods is how many periods a summary's text lists.
const commonestPeriods = 6

// A summary describes a result twice over: as the JSON object, and as text.
type summary struct {
	json   object
	text   strings.Builder
	advice []string
}

func (s *summary) add(key string, value any) { s.json = append(s.json, member{key, value}) }

// line adds lines of text under a heading, and leaves out the empty ones.
func (s *summary) line(heading string, texts ...string) {
	for _, text := range texts {
		if text != "" {
			fmt.Fprintf(&s.text, "%-12s %s\n", heading, text)
			heading = ""
		}
	}
}

// print prints the summary as the command's result, and then the advice.
func (s *summary) print(c *console) error {
	if err := c.result(s.json, func(w io.Writer) { fmt.Fprint(w, s.text.String()) }); err != nil {
		return err
	}
	for _, advice := range s.advice {
		c.notef("%s", advice)
	}
	return nil
}

// printResult prints the summary of a run.
func printResult(c *console, o runner.Options, result *runner.Result) error {
	s, err := summarise(o.Dir, result.Atlases, result.Devices)
	if err != nil {
		return err
	}
	s.add("seconds", result.Elapsed.Seconds())
	s.add("pixels_computed", result.Computed)
	s.add("figures", result.Figures)
	if seconds := result.Elapsed.Seconds(); result.Computed > 0 {
		s.line("Computed", fmt.Sprintf("%d pixels in %.3g s, %s a second", result.Computed, seconds, bigNumber(float64(result.Computed)/seconds)))
	} else {
		s.line("Computed", "nothing, as no tile was missing")
	}
	s.line("Figures", result.Figures...)
	if !o.Shard.Whole() {
		s.advice = []string{"Once every shard has ended, finish the result: " + resumeCommand(o.Dir)}
	}
	return s.print(c)
}

// summarise describes the atlases of one job. devices are those of the present
// run, if there is one; they stand in for those on record.
func summarise(dir string, atlases []*runner.Atlas, devices []orbit.Device) (*summary, error) {
	first := atlases[0].Store
	plan, err := job.FromSpec(&first.Spec)
	if err != nil {
		return nil, err
	}
	s := new(summary)
	s.add("directory", dir)
	s.line("Result", dir)
	series, _ := runner.SeriesIn(dir)
	s.describeJob(first, plan, series)
	if err := s.describeDevices(first, devices); err != nil {
		return nil, err
	}

	total := &store.Survey{Periods: map[int]int64{}}
	var members []object
	for _, a := range atlases {
		total.Add(a.Survey)
		if a.Label == "" {
			continue
		}
		one := new(summary)
		one.add("label", a.Label)
		one.add("directory", a.Store.Dir)
		one.describeSurvey(a.Survey)
		if err := one.describe(a.Store, a.Survey); err != nil {
			return nil, err
		}
		members = append(members, one.json)
		s.line("Atlas", a.Label+": "+classShares(a.Survey))
	}
	s.describeSurvey(total)
	s.advice = advise(dir, plan, total)
	if members != nil {
		s.add("series", members)
		return s, nil
	}
	return s, s.describe(first, total)
}

// describe adds what only some kinds of atlas have.
func (s *summary) describe(st *store.Store, survey *store.Survey) error {
	switch {
	case st.Has(store.Basin):
		return s.describeBasins(st)
	case st.Has(store.Attractors):
		return s.describeStarts(st, survey)
	}
	return nil
}

func (s *summary) describeJob(st *store.Store, plan *job.Plan, series *job.Series) {
	s.add("command", st.Command)
	s.add("model", st.ModelName)
	s.add("size", []int{st.X.Size, st.Y.Size})
	s.add("x", st.X)
	s.add("y", st.Y)
	s.add("transient", st.Transient)
	s.add("steps", st.Steps)
	s.add("max_period", st.MaxPeriod)
	s.add("precision", st.Precision)
	s.add("method_version", st.MethodVersion)
	var arrays []string
	for _, a := range st.Results() {
		arrays = append(arrays, a.Name)
	}
	s.add("arrays", arrays)

	plane := axisText(st.X)
	if st.Y.Name != "" {
		plane += ", " + axisText(st.Y)
	}
	plane += ", " + plan.Job.Size().String() + " pixels"
	if plan.Job.Sweep != job.NoSweep {
		s.add("sweep", plan.Job.Sweep)
		plane += ", swept " + plan.Job.Sweep
	}
	values := func(all []store.Value) string {
		var texts []string
		for _, v := range all {
			if series == nil || v.Name != series.Name {
				texts = append(texts, v.Name+" = "+v.Text)
			}
		}
		return strings.Join(texts, ", ")
	}
	s.line("Model", st.ModelName)
	s.line("Plane", plane)
	s.line("Parameters", values(st.Parameters))
	s.line("Start", values(st.Start))
	s.line("Budget", fmt.Sprintf("%d transient and %d measured %s, periods up to %d, fp%d",
		st.Transient, st.Steps, plan.System.Timing().Unit(), st.MaxPeriod, st.Precision))
}

func axisText(a store.Axis) string {
	text := fmt.Sprintf("%s from %.10g to %.10g", a.Name, a.Lo, a.Hi)
	if a.Log {
		text += " (logarithmic)"
	}
	return text
}

func (s *summary) describeDevices(st *store.Store, present []orbit.Device) error {
	records, err := st.Devices()
	if err != nil {
		return err
	}
	var all []orbit.Device
	for _, d := range records {
		if d := (orbit.Device{Backend: d.Backend, Name: d.Name, Software: d.Software}); !slices.Contains(all, d) {
			all = append(all, d)
		}
	}
	named := slices.Concat(present, all, []orbit.Device{{}})[0]
	s.add("backend", named.Backend)
	s.add("device", named.Name)
	s.add("software", named.Software)
	s.add("devices", records)
	s.line("Device", engine.Describe(all...))
	return nil
}

func (s *summary) describeSurvey(survey *store.Survey) {
	var classes, periods object
	for class, pixels := range survey.Classes {
		classes = append(classes, member{orbit.Class(class).String(), pixels})
	}
	byShare := slices.Sorted(maps.Keys(survey.Periods))
	for _, period := range byShare {
		periods = append(periods, member{fmt.Sprint(period), survey.Periods[period]})
	}
	s.add("classes", classes)
	s.add("periods", periods)
	s.add("complete", survey.Complete())
	s.add("tiles_pending", len(survey.Missing))
	s.add("tiles_damaged", len(survey.Damaged))

	slices.SortStableFunc(byShare, func(a, b int) int { return cmp.Compare(survey.Periods[b], survey.Periods[a]) })
	var commonest []string
	for _, period := range byShare[:min(len(byShare), commonestPeriods)] {
		name := fmt.Sprint(period)
		if period == 0 {
			name = "longer"
		}
		commonest = append(commonest, fmt.Sprintf("%s (%s)", name, percent(shareOf(survey, survey.Periods[period]))))
	}
	s.line("Classes", classShares(survey))
	s.line("Periods", strings.Join(commonest, ", "))
}

func classShares(survey *store.Survey) string {
	var classes []orbit.Class
	for class := range orbit.Class(orbit.ClassCount) {
		if survey.Classes[class] > 0 {
			classes = append(classes, class)
		}
	}
	slices.SortStableFunc(classes, func(a, b orbit.Class) int { return cmp.Compare(survey.Classes[b], survey.Classes[a]) })
	texts := make([]string, len(classes))
	for i, class := range classes {
		texts[i] = class.String() + " " + percent(shareOf(survey, survey.Classes[class]))
	}
	return strings.Join(texts, ", ")
}

// shareOf returns pixels as a share of the whole atlas.
func shareOf(survey *store.Survey, pixels int64) float64 {
	var all int64
	for _, count := range survey.Classes {
		all += count
	}
	return float64(pixels) / float64(all)
}
