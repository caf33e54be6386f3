package kriging

import (
	"cmp"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine/job"
	"quadrat/internal/base/unit"
	"quadrat/internal/meaning"
)

const detectionFlag = "detection"

// detectionInView shows the strata and the detection rate of a count, and folds away what a count seldom needs.
func detectionInView(v *workbench.View, fields []job.Field) []job.Field {
	if !isCount(v) {
		return fields
	}
	for k, field := range fields {
		switch field.Flag {
		case "stratum", detectionFlag, "detection-se":
			fields[k].Group = ""
		case logFlag, "threshold", "covariates", "covariance", "by":
			fields[k].Group = "Model, limit and regions"
		}
	}
	return fields
}

func isCount(v *workbench.View) bool {
	measure := unit.Parse(v.Option("unit"))
	if data := v.Input(job.MainInput); measure.Kind == unit.Unknown && data != nil {
		c := data.Find(v.Option("var"))
		return c != nil && meaning.LookCounted(c.Values)
	}
	return meaning.CountsThings(measure)
}

// mostBoxes is the most strata that get a box each. More are typed as a list.
const mostBoxes = 12

// sharesByStratum offers a box for all strata, and one for each.
func sharesByStratum(v *workbench.View, field job.Field) ui.Node {
	names := strata(v)
	if len(names) < 2 || len(names) > mostBoxes {
		return nil
	}
	shared, own := v.Option(field.Flag), map[string]string{}
	if strings.Contains(shared, "=") {
		for _, item := range job.SplitList(shared) {
			at := strings.LastIndex(item, "=")
			own[item[:max(at, 0)]] = item[at+1:]
		}
		shared = ""
	}
	set := func(value string) { v.SetOptions(job.Options{field.Flag: value}) }
	setOne := func(changed, value string) {
		var items []string
		for _, name := range names {
			typed := strings.TrimSpace(cmp.Or(own[name], shared))
			if name == changed {
				typed = strings.TrimSpace(value)
			}
			if typed != "" {
				items = append(items, name+"="+typed)
			}
		}
		set(job.JoinList(items))
	}
	return g.Group{
		ui.Labelled("All strata", ui.TextBox(shared, set, h.Name(field.Flag),
			g.If(field.Flag == detectionFlag, h.Placeholder("Share seen, as 85%")))),
		g.Map(names, func(name string) ui.Node {
			return ui.Labelled(name, ui.TextBox(own[name], func(value string) { setOne(name, value) },
				h.Name(field.Flag+"-"+name), h.Placeholder(shared)))
		}),
	}
}

// strata lists the values of the column of strata, which is the frame's when there is one.
func strata(v *workbench.View) []string {
	data := cmp.Or(v.Input(frameFlag), v.Input(job.MainInput))
	if data == nil || v.Option("stratum") == "" || data.Find(v.Option("stratum")) == nil {
		return nil
	}
	return data.Find(v.Option("stratum")).Categories().Levels
}
