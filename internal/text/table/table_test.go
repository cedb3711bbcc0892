package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func known(name string) bool { return slices.Contains([]string{"a", "b", "period"}, name) }

func readAll(t *testing.T, text string) (*Reader, []Row) {
	t.Helper()
	r, err := NewReader(strings.NewReader(text), known)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	var rows []Row
	for {
		row, err := r.Read()
		if errors.Is(err, io.EOF) {
			return r, rows
		}
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		rows = append(rows, row)
	}
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for name, text := range map[string]string{
		"commas":           "a,b\n1.125,-0.3\n2,0.001\n",
		"Windows":          "\uFEFFa,b\r\n1.125,-0.3\r\n2,0.001",
		"decimal commas":   "sep=;\na;b\n1,125;-0,3\n2;1,0E-3\n",
		"quoted commas":    "a,b\n\"1,125\",\"-0,3\"\n2,\"0,001\"\n",
		"tabs":             "a\tb\n1,125\t−0,3\n2\t0,001\n",
		"Fortran":          "     a        b\n  1.125D+00 -0.3D0\n  2.\t 0.1-002  \n",
		"NumPy":            "# made by a script\n# a b\n1.125 -0.3\n# half way\n2 1e-3\n",
		"padding":          " \"a\" , \"b \"\n 1.125 ,\u00a0-0.3\n\" 2\", 0.001\n",
		"titles":           "Results for a and b and period\n\na,fixed\nperiod:,8\na,b\n1.125,-0.3\n2,0.001\n",
		"empty rows":       ",,\na,b,\n\n1.125,-0.3,\n  \n,,\n2,0.001,,,\n,,\n",
		"Markdown":         "```\n| a | b |\n|---|--:|\n| 1.125 | -0.3 |\n| 2 | 0.001 |\n```\n",
		"full-width digit": "a,b\n1.125,-0.3\n２,0.001\n",
	} {
		r, rows := readAll(t, text)
		var got []float64
		for _, row := range rows {
			for _, cell := range row.Cells {
				n, err := r.Numbers.Parse(cell)
				if err != nil {
					t.Errorf("%s: %v", name, err)
				}
				got = append(got, n.Value)
			}
		}
		if !slices.Equal(r.Header, []string{"a", "b"}) || !slices.Equal(got, []float64{1.125, -0.3, 2, 0.001}) {
			t.Errorf("%s: header %q, values %v", name, r.Header, got)
		}
	}
}

func TestOneColumnWithDecimalCommas(t *testing.T) {
	if _, rows := readAll(t, "a\n3,2\n"); !slices.Equal(rows[0].Cells, []string{"3,2"}) {
		t.Errorf("rows = %v", rows)
	}
}

func TestQuotesAndLineNumbers(t *testing.T) {
	_, rows := readAll(t, "title\nname,a\n\"two\nlines, \"\"quoted\"\"\",1\n\n\"stray,2\n5\" disk,3\n#4,4\n\"last\",5\n")
	want := []Row{
		{3, []string{"two\nlines, \"quoted\"", "1"}},
		{6, []string{`"stray`, "2"}},
		{7, []string{`5" disk`, "3"}},
		{8, []string{"#4", "4"}},
		{9, []string{"last", "5"}},
	}
	if !reflect.DeepEqual(rows, want) {
		t.Errorf("rows = %#v", rows)
	}
}

func TestRowsOutlastTheSample(t *testing.T) {
	_, rows := readAll(t, "a,b\n"+strings.Repeat("1,2\n3,4\n", 2*sampleLines))
	for i, row := range rows {
		if want := [][]string{{"1", "2"}, {"3", "4"}}[i%2]; row.Line != i+2 || !slices.Equal(row.Cells, want) {
			t.Fatalf("row %d = %v", i, row)
		}
	}
	if len(rows) != 4*sampleLines {
		t.Errorf("%d rows", len(rows))
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		" \n\n":            "empty",
		"1,2\n3,4\n":       "no header",
		"PK\x03\x04\x14\n": "workbook",
		"a,b\n" + strings.Repeat("1", maxLineBytes): "line 2 is longer",
	} {
		if _, err := NewReader(strings.NewReader(text), known); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: error = %v, want %q", text, err, want)
		}
	}
}

func TestNumbers(t *testing.T) {
	for cell, want := range map[string]float64{
		"5,000,000": 5e6, "1,234.5": 1234.5, "1.234,5": 1234.5, "5 000": 5000, "0,125": 0.125, "1.5*^-3": 0.0015,
		"-Inf": math.Inf(-1), "∞": math.Inf(1), "1.#INF": math.Inf(1), "NaN": math.NaN(), "-nan(ind)": math.NaN(),
	} {
		if got, err := (Numbers{}).Parse(cell); err != nil || got.Value != want && !(math.IsNaN(got.Value) && math.IsNaN(want)) {
			t.Errorf("%s = %v, %v; want %v", cell, got.Value, err, want)
		}
	}
	for _, cell := range []string{"", "about 1", "1,2,3", "1 2", "10²", "1_0", "5%", "#DIV/0!", "1e999", "2024-01-02"} {
		if got, err := (Numbers{}).Parse(cell); err == nil {
			t.Errorf("%q = %v, want an error", cell, got.Value)
		}
	}
	for _, text := range []string{"a;b\n1.234;0,5\n", "a\tb\n1,234\t0.5\n", "a\tb\n1,234\t2\n"} {
		r, rows := readAll(t, text)
		if _, err := r.Numbers.Parse(rows[0].Cells[0]); err == nil || !strings.Contains(err.Error(), "write 1234 or 1.2340") {
			t.Errorf("%q: error = %v", text, err)
		}
	}
	for text, want := range map[string]float64{"0.42": 0.005, "-4.19E-01": 0.0005, "3": 0.5} {
		if got := (Number{Text: text}).Rounding(); got != want {
			t.Errorf("rounding of %s = %v, want %v", text, got, want)
		}
	}
}

func TestTextCannotBecomeAFormula(t *testing.T) {
	for cell, want := range map[string]string{
		"=1+1": "'=1+1", "@SUM(A1)": "'@SUM(A1)", "-2+3": "'-2+3", "+A1": "'+A1", "-E5": "'-E5", " \t=A1": "' \t=A1", "＝A1": "'＝A1",
		"-0.5": "-0.5", "-1,5": "-1,5", "-1D-3": "-1D-3", "-inf": "-inf", "-": "-", "a, \"b\"\nc": "a, \"b\"\nc",
	} {
		var b Writer
		b.Text(cell)
		b.Float(math.Inf(-1))
		b.EndRow()
		if got, err := csv.NewReader(bytes.NewReader(b.Take())).Read(); err != nil || !slices.Equal(got, []string{want, "-inf"}) {
			t.Errorf("%q reads back as %q, %v; want %q", cell, got, err, want)
		}
	}
}

func FuzzReader(f *testing.F) {
	f.Add("title\n# a;b;\n\"x\n\"\"y\";1,5\n| 1 |\t2\n")
	f.Fuzz(func(t *testing.T, text string) {
		r, err := NewReader(strings.NewReader(text), known)
		for line := 0; err == nil; {
			var row Row
			if row, err = r.Read(); err == nil && row.Line <= line {
				t.Fatalf("line %d follows line %d", row.Line, line)
			}
			line = row.Line
			for _, cell := range row.Cells {
				_, _ = r.Numbers.Parse(cell)
			}
		}
	})
}
