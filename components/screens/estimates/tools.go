// Package estimates has the screen of the estimates: a sentence, condition bars, a forest plot by
// subpopulation, CDF curves, and the variance estimators side by side.
package estimates

import (
	"slices"

	g "maragu.dev/gomponents"

	"quadrat/components/internal/declare"
	"quadrat/components/internal/tally"
	"quadrat/components/maps"
	"quadrat/components/screens/fieldwork"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/schema"
)

// Tools lists the package's screens.
func Tools() []workbench.Tool {
	pairs := fieldwork.Pairs{}
	offerJoin := func(v *workbench.View, form ui.Node) ui.Node {
		return g.Group{pairs.Offer(v, v.File(v.Option(job.MainInput))), form}
	}
	return []workbench.Tool{declare.Tool(workbench.Tool{
		ID: "estimate", Step: workbench.EstimatesStep, Command: "estimate", Action: "Estimate", Quick: true,
		Title:    "Population estimates",
		Purpose:  "Means, totals, proportions and distributions for the population, from one survey.",
		Sources:  map[string][]string{job.MainInput: workbench.SurveySources()},
		Controls: map[string]func(*workbench.View, job.Field) ui.Node{"covariates": covariatesControl},
		Fields:   estimateFields, Guess: Carried, Layers: layers, Results: results,
	}, declare.Hooks{WrapForm: offerJoin}), limitTool()}
}

// estimateFields folds the limit away, since that has a screen of its own.
func estimateFields(v *workbench.View, fields []job.Field) []job.Field {
	if at := slices.IndexFunc(fields, func(f job.Field) bool { return f.Flag == limitFlag }); at >= 0 {
		limit := fields[at]
		limit.Group = "More settings"
		fields = append(slices.Delete(fields, at, at+1), limit)
	}
	return AskDesign(v, fields)
}

// AskDesign brings the question of the design to the top of a form, for a file that does not answer it. It also
// offers the columns that formulas add, and crossing only where there is something to cross.
func AskDesign(v *workbench.View, fields []job.Field) []job.Field {
	if at := slices.IndexFunc(fields, func(f job.Field) bool { return f.Flag == "var" }); at >= 0 {
		for _, name := range formulaNames(v) {
			fields[at].Choices = append(slices.Clip(fields[at].Choices), job.Choice{Value: name})
		}
	}
	if at := slices.IndexFunc(fields, func(f job.Field) bool { return f.Flag == "cluster" }); at >= 0 &&
		v.Option("cluster") == "none" { // That is the card's answer when there are no composites.
		fields[at].Choices = []job.Choice{{Value: "none", Label: "None, as answered"}}
	}
	fields = slices.DeleteFunc(fields, func(f job.Field) bool {
		return f.Flag == "cross" && len(job.SplitList(v.Option("by"))) < 2
	})
	data, at := v.Input(job.MainInput), slices.IndexFunc(fields, func(f job.Field) bool { return f.Flag == "design" })
	if data == nil || at < 0 {
		return fields
	}
	if _, stated := sitefile.DesignOf(data); stated {
		return fields
	}
	question := fields[at]
	question.Label, question.Blank, question.Group = "How were the sites drawn?", "I do not know", ""
	return slices.Insert(slices.Delete(fields, at, at+1), min(1, at), question)
}

// covariatesControl also offers the bands of a raster that the sites have no columns for. Choosing a
// covariate brings the frame that the sites were drawn from, for its totals.
func covariatesControl(v *workbench.View, field job.Field) ui.Node {
	if whole, data := v.Input("frame"), v.Input(job.MainInput); whole != nil && whole.Raster != nil && data != nil {
		for _, band := range whole.Raster.Bands {
			if data.Find(band.Name) == nil {
				field.Choices = append(slices.Clip(field.Choices), job.Choice{Value: band.Name, Label: band.Name + " (from the raster)"})
			}
		}
	}
	return v.ColumnControl(field, "", func(names string) {
		changes, drawnFrom := job.Options{field.Flag: names}, v.File(workbench.TheFrame)
		if isDrawn := drawnFrom != nil && v.File(v.Own(workbench.SitesFile)) != nil; isDrawn && names != "" && v.Option("frame") == "" {
			changes["frame"] = drawnFrom.Name
		} else if isDrawn && names == "" && v.Option("frame") == drawnFrom.Name {
			changes["frame"] = ""
		}
		v.SetOptions(changes)
	})
}

func layers(v *workbench.View) []maps.Layer {
	backdrop := maps.Layer{}
	if file := v.File(workbench.TheFrame); file != nil && file.Name != v.RanOption(job.MainInput) && v.File(v.Own(workbench.SitesFile)) != nil {
		backdrop = workbench.Backdrop(file.Data)
	}
	sample := schema.Sample.Of(v.Result())
	if sample == nil {
		data := v.Input(job.MainInput)
		if data == nil {
			return nil
		}
		return []maps.Layer{backdrop, {Name: data.Name, Geometry: data.Geometry, Style: maps.Sites, Details: data}}
	}
	if surveys := surveyOptions(v); surveys != nil {
		sample = schema.Totals.Where(sample, sample.Find(surveyColumn), v.Picked("survey", surveys)).Frame
	}
	sites := maps.Layer{Name: "Sites", Geometry: sample.Geometry, Style: maps.Sites, Details: sample}
	// A core of a composite has no value of its own.
	if c := sample.Find(v.Picked("variable", variables(v))); c != nil && tally.Mixing(v) == "" {
		sites.Name, sites.Colour = c.Name, c
		if tally.OfMembers(v, c.Name) {
			summary := "Most common"
			if c.IsNumeric() {
				summary = "Mean"
			}
			sites.Name = v.Say("%s %s at each site", say.Words(summary), say.Column(c.Name))
		}
	}
	return []maps.Layer{backdrop, sites}
}

func variables(v *workbench.View) []ui.Option {
	return ui.Options(schema.Missing.Read(v.Result()).Indicator.Levels...)
}
