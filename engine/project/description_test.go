package project

import (
	"maps"
	"testing"

	"quadrat/engine/job"
)

func threeSurveys() Project {
	p := Project{}.WithSurvey(Survey{ID: "2", Name: "Survey 2", Year: 2026})
	return p.WithSurvey(Survey{ID: "3", Name: "May 2027"})
}

func analysisOf(command, survey, variables string) Run {
	return Run{Tool: StepID(command, survey), Command: command, Options: job.Options{"var": variables}}
}

func TestAnswersAreInheritedByLaterSurveys(t *testing.T) {
	before := threeSurveys()
	p := before.WithDescription(analysisOf("estimate", "2", ""), job.Options{"population": "lakes",
		"cluster": "bag", "units": "tp=ug/L,ph=", "concern": "class=>=5"})
	p = p.WithDescription(analysisOf("estimate", "3", ""), job.Options{"cluster": "none"})
	for _, c := range []struct {
		run  Run
		want job.Options
	}{
		{analysisOf("estimate", FirstSurvey, "tp"), job.Options{"population": "lakes", "units": "tp=ug/L"}},
		{analysisOf("estimate", "2", "ph,class"), job.Options{"population": "lakes", "cluster": "bag", "units": "ph=",
			"concern": "class=>=5", "survey-name": "2026"}},
		{analysisOf("estimate", "3", "depth"), job.Options{"population": "lakes", "cluster": "none",
			"survey-name": "May 2027"}},
		{analysisOf("change", FirstSurvey, "tp"), job.Options{"population": "lakes", "cluster": "bag", "units": "tp=ug/L"}},
		{analysisOf("krige", "3", "tp"), job.Options{"unit": "ug/L"}},
		{analysisOf("draw", "2", "tp"), nil},
	} {
		if got := p.Description(c.run); !maps.Equal(got, c.want) {
			t.Errorf("%s is told %v, want %v", c.run.Tool, got, c.want)
		}
	}
	if before.Descriptions != nil || before.Variables != nil {
		t.Error("the earlier project was changed, so undo would not take the answers back")
	}
	if left := p.WithoutSurvey("2").Description(analysisOf("change", FirstSurvey, "")); left["cluster"] != "none" {
		t.Errorf("a removed survey's answer stays: %v", left)
	}
}

func TestAnAnswerOutdatesOnlyTheResultsThatRestOnIt(t *testing.T) {
	tp := analysisOf("estimate", FirstSurvey, "tp")
	p := threeSurveys().WithRun(tp).WithRun(analysisOf("risk", FirstSurvey, "condition"))
	p = p.WithDescription(tp, job.Options{"units": "tp=ug/L", "repeats": "mean"})
	if behind := p.Behind(); !maps.Equal(behind, map[string]string{"estimate": TheDescription}) {
		t.Errorf("behind are %v", behind)
	}
	tp.Described = p.Description(tp)
	if behind := p.WithRun(tp).Behind(); len(behind) > 0 {
		t.Errorf("after the run, behind are %v", behind)
	}
}
