package tally

import (
	"math"
	"slices"
	"strings"

	g "maragu.dev/gomponents"

	"quadrat/components/charts"
	"quadrat/components/internal/paper"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/meaning"
)

// The most that the figure tells apart. With more regions it keeps to all sites, and with more surveys to the latest.
const mostRegions, mostSurveys = 30, 5

// Splits are the columns that the entries' groups come from.
func Splits(entries []Entry) []ui.Option {
	return ui.Options(Distinct(entries, Entry.split)...)
}

func (e Entry) split() string { return e.By }

// Figure shows the classes of all a step's variables, split by one column or none. A report is also offered each
// variable alone, whose title is the variable and then the ending. It is nil where there are no classes.
func Figure(v *workbench.View, entries []Entry, by string, ending func(by string) say.Phrase) ui.Node {
	entries = slices.DeleteFunc(slices.Clone(entries), func(e Entry) bool {
		return e.Class == "" || e.By != "" && e.By != by || math.IsNaN(e.Estimate)
	})
	if regions := Distinct(entries, func(e Entry) string { return e.Group }); regions == nil ||
		len(regions) > mostRegions {
		entries = slices.DeleteFunc(entries, func(e Entry) bool { return e.By != "" })
		by = ""
	}
	alone := func(name string) ui.Node {
		own := slices.DeleteFunc(slices.Clone(entries), func(e Entry) bool { return e.Variable != name })
		chart := shares(v, own)
		chart.Title = v.Say("%s%s", say.Column(name), ending(strings.Join(Distinct(own, Entry.split), "")))
		chart.Key = "classes/" + name
		return v.Chart(chart)
	}
	switch names := Classified(entries); len(names) {
	case 0:
		return nil
	case 1:
		return alone(names[0])
	default:
		chart := shares(v, entries)
		chart.Title = chart.Axis + " in each class"
		if by != "" {
			chart.Title += v.Say(" by %s", say.Column(by))
		}
		if len(chart.Surveys) > 1 {
			chart.Title += ", " + words.List(chart.Surveys)
		}
		chart.Key = "classes"
		return g.Group{v.Chart(chart), g.Iff(v.OnPaper(), func() ui.Node { return paper.Spare(g.Map(names, alone)) })}
	}
}

func shares(v *workbench.View, entries []Entry) charts.Shares {
	surveys := Surveys(entries)
	variables := Classified(entries)
	chart := charts.Shares{Axis: "Percent of " + Population(v, variables...),
		Surveys: surveys[max(0, len(surveys)-mostSurveys):]}
	changes := Changes(v.Result())
	concerns := Concerns(v.Result(), entries)
	// All sites come before the regions, whichever the table has first.
	slices.SortStableFunc(entries, func(a, b Entry) int {
		return 2*(slices.Index(variables, a.Variable)-slices.Index(variables, b.Variable)) +
			min(len(a.By), 1) - min(len(b.By), 1)
	})
	var unassessed []string
	for _, e := range entries {
		if meaning.Unassessed(e.Class) {
			if !slices.Contains(unassessed, e.Class) {
				unassessed = append(unassessed, e.Class)
			}
			continue
		}
		if e.Survey != "" && !slices.Contains(chart.Surveys, e.Survey) {
			continue
		}
		bar := charts.Share{Variable: v.Say("%s", say.Column(e.Variable)), Region: e.Region(), Survey: e.Survey,
			Class: charts.Class{Column: e.Variable, Name: e.Class}, Estimate: e.Estimate, Low: e.Low, High: e.High,
			Sites: e.Sites, Concern: concerns[e.Variable] == e.Class}
		if change := changes[e.Subject]; change.IsClear() && change.Survey == e.Survey {
			bar.Change = int(math.Copysign(1, *change.Estimate))
		}
		chart.Bars = append(chart.Bars, bar)
	}
	chart.Note = Note(v)
	if unassessed != nil {
		chart.Note += " The share that is “" + strings.Join(unassessed, "” or “") + "” is not drawn."
	}
	return chart
}

// Stricter says why a subpopulation's interval may leave out 0 although its change is not called clear.
const Stricter = "Among many subpopulations a few do that by chance, so their test is stricter."

// RowNoun is what a step's counts are of, in the singular.
func RowNoun(v *workbench.View) string { return sitefile.RowNoun(v.RanWith(job.MainInput)) }

// Note explains the intervals and the counts of a chart of estimates.
func Note(v *workbench.View) string {
	note := "Lines show " + Level(v) + " confidence intervals, and n is the number of " + RowNoun(v) + "s measured."
	if input := v.RanWith(job.MainInput); input != nil && input.Find(sitefile.MemberName) != nil && input.Len() > 0 {
		note = strings.TrimSuffix(note, ".") + ", not of " + input.Find(sitefile.MemberName).Text(0) + "."
	}
	if cluster := v.RanOption("cluster"); cluster != "" && cluster != "none" {
		note += v.Say(" Sites with the same %s count together, so the intervals rest on fewer than n.",
			say.Column(cluster))
	}
	return note
}
