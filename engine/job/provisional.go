package job

import (
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/say"
)

// SayProvisional adds a warning that the data are not final. It comes before the other messages, and marks every
// finding and every table of estimates.
func (c *Context) SayProvisional(reason say.Message) {
	c.provisional = appendNew(c.provisional, reason)
}

// markProvisional puts the word into each sentence and table, since any of them may be quoted alone.
func (r *Result) markProvisional() {
	for k := range r.Findings {
		found := &r.Findings[k]
		found.Provisional = true
		if len(found.Text) > 0 && found.Estimate != nil {
			found.Text = say.F("Provisional: %s", found.Text)
		}
	}
	for k, table := range r.Tables {
		estimates := table.Find("Estimate", "Estimate.P", "DiffEst", "DiffEst.P", "Trend_Estimate")
		if estimates != nil && table.Geometry == nil {
			r.Tables[k] = table.With(frame.TextColumn("Provisional", slices.Repeat([]string{"yes"}, table.Len())))
		}
	}
}
