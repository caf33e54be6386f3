package headline

import (
	"math"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/say"
)

func TestSharesReadWellForAnyNames(t *testing.T) {
	for _, c := range [][4]string{
		{"lakes", "Condition", "Poor", "35% of lakes were in poor condition"},
		{"stream length", "condition", "Very_Poor", "35% of stream length was in very poor condition"},
		{"lakes", "Algae", "some", "35% of lakes had some algae"},
		{"lakes", "Algae", "None", "35% of lakes had no algae"},
		{"lakes", "PHOS_COND", "Poor", "35% of lakes had poor PHOS_COND"},
		{"wells", "pH", "Low", "35% of wells had low pH"},
		{"children under five", "infected", "yes", "35% of children under five were infected"},
		{"the length of streams", "fenced", "No", "35% of the length of streams was not fenced"},
		{"farms", "weed", "yes", "35% of farms had “yes” for weed"},
		{"ponds", "newts", "present", "35% of ponds had newts present"},
		{"lakes over 4 ha", "Trophic state", "high risk",
			"35% of lakes over 4 ha were classed as “high risk” for trophic state"},
		{"the 667,000 trees", "species", "oak", "35% of the 667,000 trees were of the species “oak”"},
		{"the shore, in metres", "zone", "3", "35% of the shore, in metres was classed as “3” for zone"},
		{"seagrass", "zone", "3", "35% of seagrass was classed as “3” for zone"},
	} {
		s := Subject{Population: say.Text(c[0]), Variable: c[1], Class: c[2]}
		got := s.Share(say.Text("35%"))
		if got.String() != c[3] || !slices.Equal(got.Names(say.ColumnName), c[1:2]) {
			t.Errorf("%q with the columns %q, want %q", got, got.Names(say.ColumnName), c[3])
		}
	}
}

func TestAVariableSplitByItselfHasNoFinding(t *testing.T) {
	var comparisons []Comparison
	for _, by := range []string{"species", "zone × species", "zone"} {
		comparisons = append(comparisons, Comparison{Finding: say.Finding{Variable: "species", By: by}, P: 1})
	}
	if ranked := Rank(comparisons, 0.95); len(ranked) != 1 || ranked[0].By != "zone" {
		t.Errorf("the findings are %+v", ranked)
	}
}

func TestConcernsAreStatedOrGuessed(t *testing.T) {
	classes := frame.TextColumn("state", []string{"Good", "Fair", "POOR", "Not Assessed"})
	for _, c := range []struct {
		stated  Concerns
		column  string
		classes *frame.Column
		want    Concern
		id      string
	}{
		{nil, "state", classes, Concern{"POOR", 1}, "concern-guessed"},
		{Concerns{"state": "fair"}, "state", classes, Concern{"Fair", 1}, ""},
		{Concerns{"state": "Good"}, "state", classes, Concern{"Good", -1}, ""},
		{Concerns{"state": "none"}, "state", classes, Concern{}, ""},
		{Concerns{"state": "Bad"}, "state", classes, Concern{"POOR", 1}, "concern-not-found"},
		{nil, "TP_UGL", nil, Concern{Bad: 1}, "concern-guessed"},
		{nil, "depth", nil, Concern{}, ""},
		{Concerns{"depth": "low"}, "depth", nil, Concern{Bad: -1}, ""},
		{Concerns{"depth": "Poor"}, "depth", nil, Concern{}, "concern-not-a-direction"},
	} {
		got, messages := c.stated.Of(c.column, c.classes)
		if id := append(messages, say.Message{})[0].ID; got != c.want || id != c.id {
			t.Errorf("%v of %s: %+v and %q", c.stated, c.column, got, id)
		}
	}
	for _, item := range []string{"state", "state=", "other=Poor"} {
		if _, err := ReadConcerns(frame.New("sites", classes), []string{item}); err == nil {
			t.Errorf("%q was taken", item)
		}
	}
}

// The thresholds are 0.05/5, 0.05/4 and so on. Bonferroni's would stop at one, and a step up would take all five.
func TestHolmStepsDownAndStops(t *testing.T) {
	got := Holm([]float64{0.04, 0.012, 0.02, 0.005, 0.021}, 0.05)
	if want := []bool{false, true, false, true, false}; !slices.Equal(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
}

// For two groups of one size and variance, both tests are Student's.
func TestAContrastOfTwoLikeGroupsIsStudents(t *testing.T) {
	const critical9, critical18 = 2.262157, 2.100922
	part := func(mean float64) Part {
		v := estimate.Interval{Estimate: mean, StdError: 1, Lower: mean - critical9, Upper: mean + critical9, DF: 9}
		return Part{Interval: v, Sites: 10, Size: 50, Effective: 10}
	}
	got := Contrasts([]Part{part(0), part(critical18 * math.Sqrt2)}, 0.95)
	if math.Abs(got[0].P-0.05) > 1e-6 || got[0].Difference >= 0 {
		t.Errorf("%+v", got)
	}
}

func TestRankLeadsWithWhatIsClearAndOfConcern(t *testing.T) {
	var all []Comparison
	add := func(variable, class, group string, p float64) {
		s := Subject{Variable: variable, Class: class, Group: group}
		if group != "" {
			s.By = "zone"
		}
		word := func() say.Phrase { return say.Text(strings.TrimSpace(variable + " " + class + " " + group)) }
		all = append(all, Comparison{Finding: s.Finding(say.Change).Judged(p < 0.05), P: p, Harm: 1,
			Candidate: class == "Poor", Word: word})
	}
	add("a", "Fair", "", 0.0001)
	add("a", "Not Assessed", "", 0.00001)
	add("a", "Poor", "", 0.5)
	add("b", "Poor", "", 0.03)
	add("c", "Poor", "", 0.001)
	add("a", "Poor", "north", 0.04)
	add("a", "Poor", "south", 0.01)
	add("b", "Poor", "north", 0.6)
	add("a", "Fair", "north", 0.04)
	ranked := Rank(all, 0.95)
	got := say.Sentences(ranked)
	want := []string{"c Poor", "b Poor", "a Poor south", "a Poor",
		"Of 3 comparisons for subpopulations (only the class “Poor”), 1 is clear. " +
			"Of 1 more for the other classes, none is clear. " +
			"The test is stricter than for one comparison, because among many a few look clear by chance. " +
			"For the whole population, 5 comparisons were made; " +
			"chance alone makes about one in 20 look clear.", "a Fair"}
	if !slices.Equal(got, want) || len(ranked) != len(all)+1 {
		t.Errorf("%d findings, with %q", len(ranked), got)
	}
	north := ranked[len(ranked)-3]
	if north.Group != "north" || north.IsClear() || north.Direction != "" || ranked[0].Direction != say.Worse {
		t.Errorf("%+v and %+v", north, ranked[0])
	}
}
