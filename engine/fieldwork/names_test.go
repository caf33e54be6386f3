package fieldwork

import (
	"strings"
	"testing"

	"quadrat/compute/adjust"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/testkit/jobtest"
)

func TestStatusWordsAreReadByTheirParts(t *testing.T) {
	for want, texts := range map[adjust.Status]string{
		adjust.Sampled:      "Target-Sampled|TARGET_SAMPLED|TargetSampled|Sampled site|TS|completed",
		adjust.NonTarget:    "NonTarget|Non-Target: dry|NonTarget_Map_Error|NOT TARGET|NonTarget-Inaccessible|NT|out of scope",
		adjust.NoAccess:     "Target-Inaccessible|Target-Landowner Denial|Target_Not_Sampled|LandownerDenial|Landowner_NoAccess|Physical barrier|NoAccess|Not sampled - access denied|Unknown_Landowner no response|PHYSICALLYINACCESSIBLE|nonresponse|LD",
		adjust.NotEvaluated: "Not_Evaluated|NotEval|unevaluated|Oversample - not needed|not-evaluated|NN",
	} {
		for text := range strings.SplitSeq(texts, "|") {
			if got, known := Recognise(text); !known || got != want {
				t.Errorf("%q is %v, %v; want %v", text, got, known, want)
			}
		}
	}
	const doubtful = "Not sampled|dry|Target|Unknown|Sampled - dry|NonTarget_Sampled|Target sampleable|not denied|no barrier|" +
		"possibly non-target|Target - not yet sampled|incomplete|Sampled? No|unsampled|"
	for text := range strings.SplitSeq(doubtful, "|") {
		if got, known := Recognise(text); known {
			t.Errorf("%q was taken for %v", text, got)
		}
	}
}

func TestColumnsAreGuessedByTheirParts(t *testing.T) {
	name := func(c *frame.Column) string {
		if c == nil {
			return ""
		}
		return c.Name
	}
	for column, want := range map[string]bool{
		"WGT_TP_CORE": true, "WGTNLA12": true, "FinalWeight": true, "SAMPLEWT": true, "wgt_lakes_2017": true, "AdjWgt": true,
		"WGT_CAT": false, "fish_weight": false, "sample_weight_g": false, "DryWgt": false, "weight_2": false, "wgt_design": false,
	} {
		if got := sitefile.WeightColumn(frame.New("", frame.NumberColumn(column, []float64{2}))) != nil; got != want {
			t.Errorf("%s is taken for weights: %v", column, got)
		}
	}
	for column, want := range map[string]bool{
		"NLA17_SITE_ID": true, "site_no": true, "MonitoringLocationIdentifier": true, "STATIONCODE": true, "PlotKey": true, "UNIQUE_ID": true,
		"site_type_code": false, "site_name": false, "visit_no": false,
	} {
		if c, _ := IDColumn(frame.New("", frame.TextColumn(column, []string{"a"})), "", "id"); (c != nil) != want {
			t.Errorf("%s is taken for IDs: %v", column, c != nil)
		}
	}
	sites := frame.New("", frame.TextColumn("TROPHIC_STATUS", []string{"Eutrophic", "Not evaluated"}),
		frame.TextColumn("TARGET_STATUS", []string{"Target", "NonTarget"}), frame.TextColumn("EVALSTAT", []string{"Sampled", "NonTarget"}))
	if got := name(StatusColumn(sites)) + "," + name(StatusColumn(frame.New("", sites.Columns[0]))); got != "EVALSTAT," {
		t.Errorf("the statuses are in %q", got)
	}
}

func TestAnAgencysSitesAreAdjustedWithNoSettings(t *testing.T) {
	const sites = "NLA_SITE_ID,XlongDD,YlatDD,WGT_TP_CORE,SITE_EVALUATION\nP0,-72.0,41.0,10,Target-Sampled\nP1,-72.1,41.3,10,Target-Sampled\n" +
		"P2,-72.2,41.6,10,Target-Inaccessible\nP3,-72.3,41.2,10,Target-Landowner Denial\n"
	result := jobtest.Run(t, Commands(), "adjust", jobtest.Text("sites.csv", sites), job.Options{})
	jobtest.Mentions(t, result.Notes, `"NLA_SITE_ID"`, `"WGT_TP_CORE"`, `"SITE_EVALUATION"`, "“Target-Inaccessible” as no access")
	if adjusted := result.Table("sites"); adjusted.Len() != 2 || sitefile.WeightColumn(adjusted).Values[0] != 20 || adjusted.Geometry.X[1] != -72.1 {
		t.Errorf("%+v", adjusted)
	}
	twice := "site,WGT_TP,WGT_SP,status\na,1,2,Sampled\n"
	jobtest.Refused(t, Commands(), "adjust", jobtest.Text("sites.csv", twice), job.Options{}, "several columns", `"WGT_SP"`)
}
