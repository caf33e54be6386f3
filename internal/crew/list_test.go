package crew

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/formats"
	"quadrat/internal/testkit/reference"
)

// testdata/format2.csv is never rewritten: every later Quadrat must read it.
func TestFormatTwoOpens(t *testing.T) {
	data := reference.Bytes(t, "testdata/format2.csv")
	f, err := Read("format2.csv", data)
	if err != nil {
		t.Fatal(err)
	}
	want := "siteID,crew_share,status,reason,slope,notes,species,dbh,mem_name,mem_cols\n" +
		"S1,Crew A,Sampled,,12,,oak,31.5,trees,\"species,dbh\"\n" +
		"S1,Crew A,Sampled,,12,,épicéa,8,trees,\"species,dbh\"\n" +
		"S2,Crew A,Sampled,,0,,,,trees,\"species,dbh\"\nS3,Crew A,No access,Refused,,,,,trees,\"species,dbh\"\n" +
		"S4,Crew A,,,,,,,trees,\"species,dbh\"\n"
	if got, _ := formats.Write("results.csv", f.WithMembers(f.Results())); string(got) != want {
		t.Errorf("the results are\n%s", got)
	}
	if !f.Form.List.Fields[1].Required || f.Form.Lacking(f.Sites[1].Own()) != nil {
		t.Errorf("the form is %+v, and the empty plot %+v", f.Form, f.Sites[1])
	}

	edited, err := Read("a.csv", bytes.Replace(data, []byte("Sampled,,12,"), []byte("Sampled,,13,"), 1))
	if err != nil || len(edited.Sites[0].Visits) != 2 || f.Form.Agreed(edited.Sites[0])[3] == "" {
		t.Errorf("a slope that was typed over gives %+v: %v", edited.Sites, err)
	}
	_, err = Read("a.csv", bytes.Replace(data, []byte("oak,31.5"), []byte("oak,32"), 1))
	if err == nil || !strings.Contains(err.Error(), "list was changed") {
		t.Errorf("a list that was typed over gives %v", err)
	}
}

func TestAFileOfFormatOneMergesWithAFormThatHasGainedAList(t *testing.T) {
	old, err := Read("format1.csv", reference.Bytes(t, "testdata/format1.csv"))
	if err != nil {
		t.Fatal(err)
	}
	later := old
	later.Edition++
	later.Form.List = List{Name: "fish", Fields: []Field{{Name: "length", Kind: Number}}}
	later = visited(later, "Crew A", "S3", Visit{Status: Sampled}.WithMember("a", "length", "9"))
	for _, all := range []File{merged(t, old, later), merged(t, later, old)} {
		results := all.WithMembers(all.Results())
		if results.Find("depth").Text(0) != "3.5" || results.Find("length").Text(2) != "9" {
			t.Errorf("the merged sites are %+v", all.Sites)
		}
	}
	if !bytes.Contains(old.Bytes(), []byte(`""format"":1`)) || !bytes.Contains(later.Bytes(), []byte(`""format"":2`)) {
		t.Error("only a form with a list needs format 2")
	}
}

// testdata/format2-selection.csv is never rewritten either. It also holds the rule of selection to what crews were
// told.
func TestFormatTwoOpensWithASelectionAndABackground(t *testing.T) {
	f, err := Read("a.csv", reference.Bytes(t, "testdata/format2-selection.csv"))
	if err != nil {
		t.Fatal(err)
	}
	want := "siteID,status,list_total,list_number,list_status,has net,people\n" +
		"S1,Sampled,87,27,Completed,yes,4\nS1,Sampled,87,36,Refused,,\nS1,Sampled,87,85,Ineligible,,\n" +
		"S2,Sampled,0,,,,\nS3,,,,,,\nS4,,,,,,\nS5,,,,,,\nS6,,,,,,\n"
	results := f.WithMembers(f.Results())
	results.Columns = slices.Concat(results.Columns[:1], results.Columns[2:3], results.Columns[5:10])
	if got, _ := formats.Write("results.csv", results); string(got) != want {
		t.Errorf("the results are\n%s", got)
	}
	s := f.Sites[0]
	if !slices.Equal(f.Counted(s, Visit{}, 87).Selected, s.Own().Selected) || !slices.Equal(s.Own().Counts, []int{78,
		87}) {
		t.Errorf("the selection is no longer that of %+v", s.Own())
	}
	if len(f.Background) != 2 || math.Abs(f.Shapes(f.Background[1]).Y[0]-45.01) > 1e-9 {
		t.Errorf("the background is %+v", f.Background)
	}
}
