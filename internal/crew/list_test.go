package crew

import (
	"bytes"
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
