package crew

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/formats"
)

var keepForms = flag.String("forms", "", "a folder in which to keep the XLSForms, for a validator")

func sheetsOf(t *testing.T, name string, f File) (survey, choices *frame.Frame) {
	data, err := f.XLSForm()
	if err == nil && *keepForms != "" {
		err = os.WriteFile(filepath.Join(*keepForms, name+".xlsx"), data, 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
	sheet := func(name string) *frame.Frame {
		reading, err := formats.Read("form.xlsx", data, formats.Options{Sheet: name})
		if err != nil {
			t.Fatal(err)
		}
		return reading.Frame
	}
	return sheet("survey"), sheet("choices")
}

func TestAnXLSFormHasSoundNamesAndReferences(t *testing.T) {
	awkward := shared(t, drawn(4, 2), "O'Neil", "B").For("")
	awkward.Form.List = List{Name: "dead trees", Fields: []Field{{Name: "Höhe", Kind: Number, Unit: "m",
		Required: true},
		{Name: "Hohe", Kind: Choice, Choices: []string{"a, b", "${c}"}}, {Name: "2nd stem?", Kind: Text},
		{Name: "胸径", Kind: Number, Max: new(1e21)}, {Name: "Photo", Kind: Text}}}
	for name, f := range map[string]File{"lakes": shared(t, drawn(4, 0), "A").For("A"), "awkward": awkward,
		"households": villages(t, 3, "A").For("A")} {
		survey, choices := sheetsOf(t, name, f)
		var names []string
		for i := range survey.Len() {
			for _, c := range survey.Columns {
				for _, reference := range regexp.MustCompile(`\$\{(.*?)\}`).FindAllStringSubmatch(c.Text(i), -1) {
					if !slices.Contains(names, strings.ToLower(reference[1])) {
						t.Errorf("%s: row %d refers to %s", name, i, reference[0])
					}
				}
			}
			kind, list, _ := strings.Cut(survey.Find("type").Text(i), " ")
			if kind == "select_one" && !slices.Contains(choices.Find("list_name").Levels, list) {
				t.Errorf("%s: there is no list %s", name, list)
			}
			own := strings.ToLower(survey.Find("name").Text(i))
			if kind != "end" && (slices.Contains(names, own) || !regexp.MustCompile(`^[a-z]\w*$`).MatchString(own)) {
				t.Errorf("%s: row %d is called %q", name, i, own)
			}
			names = append(names, own)
		}
		if at := slices.Index(names, "hohe"); name == "awkward" && survey.Find("required").Text(at) != "yes" {
			t.Error("the height is not required")
		}
	}
}

func TestAnXLSFormSelectsAsTheCrewsScreenDoes(t *testing.T) {
	f := villages(t, 3, "A").For("A")
	_, choices := sheetsOf(t, "households", f)
	number := func(column string, i int) int {
		n, _ := strconv.Atoi(choices.Find(column).Text(i))
		return n
	}
	for _, s := range f.Sites {
		for _, count := range []int{1, 3, 4, 87, 1200, MostListed} {
			var offered []int
			seats := map[int]bool{}
			for i := range choices.Len() {
				if choices.Find("site").Text(i) == s.ID && number("since", i) <= count && number("until", i) > count {
					offered = append(offered, number("name", i))
					seats[number("seat", i)] = true
				}
			}
			slices.Sort(offered)
			if want := f.Counted(s, Visit{}, count).Selected; fmt.Sprint(offered) != fmt.Sprint(want) ||
				len(seats) != len(want) {
				t.Errorf("of %d at %s the form offers %v, and the screen %v", count, s.ID, offered, want)
			}
		}
	}
}

func TestAnXLSFormQuestionsACountFarFromTheFrames(t *testing.T) {
	f := villages(t, 3, "A").For("A")
	cell := func(name, column string) string {
		survey, _ := sheetsOf(t, "households", f)
		for i := range survey.Len() {
			if survey.Find("name").Text(i) == name {
				return survey.Find(column).Text(i)
			}
		}
		return ""
	}
	if cell("list_query", "type") != "" || cell("gps_position", "type") != "geopoint" {
		t.Error("a count is questioned with nothing to compare it with, or no position is asked for")
	}
	f.Sites[1].Expected = 113
	const rule = "${list_expected} > 0 and " +
		"(${list_total} >= 3 * ${list_expected} or ${list_expected} >= 3 * ${list_total})"
	if got := cell("list_query", "relevant"); got != rule {
		t.Errorf("the note shows when %s", got)
	}
	if got := cell("list_expected", "calculation"); !strings.Contains(got,
		`"|`+f.Sites[1].ID+`|", concat('|', ${siteID}, '|')), "113"`) {
		t.Errorf("the expected count is %s", got)
	}
	f.Sites[1].Name = "Upper Ford"
	if got := cell("list_place", "calculation"); !strings.Contains(got,
		`"|`+f.Sites[1].ID+`|", concat('|', ${siteID}, '|')), "Upper Ford"`) {
		t.Errorf("the village's name is %s", got)
	}
}
