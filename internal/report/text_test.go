package report

import "testing"

func TestText(t *testing.T) {
	var lines Lines
	lines.Add("Figures", "", "a.png", "b.png")
	lines.Add("Nothing")
	for _, test := range []struct{ got, want string }{
		{lines.String(), "Figures      a.png\n             b.png\n"},
		{Table("Points", [][]string{{"x", "type", ""}, {"0.25", "sink", ""}}), "Points:\n  x     type\n  0.25  sink\n"},
		{Table("Points", [][]string{{"x"}}), "Points: none found.\n"},
		{Percent(0), "0.0%"},
		{Percent(1e-9), "<0.1%"},
		{Percent(1 - 1e-9), ">99.9%"},
		{Percent(1), "100.0%"},
		{Amount(999.9e6), "1 billion"},
		{Amount(1234), "1234"},
		{Duration(600), "10 min"},
		{Duration(3 * 86400), "3 days"},
		{Describe(Device{"gpu", "llvmpipe", true}, Device{"cpu", "Xeon", false}), "gpu (llvmpipe, a software renderer), cpu (Xeon)"},
	} {
		if test.got != test.want {
			t.Errorf("got %q, want %q", test.got, test.want)
		}
	}
}
