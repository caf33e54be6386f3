package fieldwork

import (
	"slices"
	"strings"

	"quadrat/compute/adjust"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// statusOptions say what became of each site.
type statusOptions struct {
	Status    string   `flag:"status" blank:"Automatic" label:"Status" column:"category" help:"The column that says what became of each site. Guessed from the usual names."`
	Otherwise string   `flag:"otherwise" label:"Base sites with no status" default:"not-evaluated" enum:"not-evaluated=Not evaluated,sampled=Sampled" help:"With “sampled”, only the sites that were lost or added need a status."`
	Set       []string `flag:"set" label:"Statuses set by hand" hidden:"true" help:"These override the column, as Site-03=no-access,Site-51=sampled. The name of a cluster sets all its base sites."`

	// The page shows a list for each value of the column in place of these.
	statusValues `hidden:"true"`
}

type statusValues struct {
	Sampled      []string `flag:"sampled" label:"Sampled" help:"The values that mean a site was measured. Usual spellings are recognised."`
	NonTarget    []string `flag:"non-target" label:"Non-target" help:"The values that mean a site is not part of the population, such as a dry lake."`
	NoAccess     []string `flag:"no-access" label:"No access" help:"The values that mean a site is part of the population but could not be measured."`
	NotEvaluated []string `flag:"not-evaluated" label:"Not evaluated" help:"The values that mean nobody looked into a site."`
}

// Statuses lists the statuses in the order in which they are shown.
func Statuses() []adjust.Status {
	return []adjust.Status{adjust.Sampled, adjust.NonTarget, adjust.NoAccess, adjust.NotEvaluated}
}

// StatusFlag is the setting that lists a status's values, and its name where one is set by hand.
func StatusFlag(s adjust.Status) string {
	return strings.ReplaceAll(strings.ToLower(s.String()), " ", "-")
}

func (v *statusValues) mapping() (map[string]adjust.Status, error) {
	mapped := map[string]adjust.Status{}
	for k, values := range [][]string{v.Sampled, v.NonTarget, v.NoAccess, v.NotEvaluated} {
		status := Statuses()[k]
		for _, value := range values {
			if old, twice := mapped[strings.ToLower(value)]; twice && old != status {
				return nil, problem.New("%q is given as both %q and %q", value, old, status).For(StatusFlag(status)).Fix("Give each value one meaning.")
			}
			mapped[strings.ToLower(value)] = status
		}
	}
	return mapped, nil
}

// read gives every site its status, and returns the column that it came from, or nil.
func (o *statusOptions) read(ctx *job.Context, file *sitefile.File, index map[string]int) ([]adjust.Status, *frame.Column, error) {
	sites := file.Frame
	column, err := o.column(ctx, sites)
	if err != nil {
		return nil, nil, err
	}
	statuses := make([]adjust.Status, sites.Len())
	for i := range statuses {
		if o.Otherwise == "sampled" && !file.StandsIn(i) {
			statuses[i] = adjust.Sampled
		}
	}
	if column != nil {
		if err := o.translate(ctx, sites, column.Categories(), statuses); err != nil {
			return nil, nil, err
		}
	}
	for _, item := range o.Set {
		at := strings.LastIndex(item, "=")
		status, known := Recognise(item[at+1:])
		if at < 0 || !known {
			return nil, nil, problem.New("%q does not give a site a status", item).For("set").
				Fix("Write it as Site-03=no-access, with sampled, non-target, no-access or not-evaluated.")
		}
		name := strings.TrimSpace(item[:at])
		site, found := index[name]
		rows := []int{site}
		if !found {
			rows = clusterSites(file, name)
		}
		if rows == nil {
			return nil, nil, problem.New("there is no site %q", item[:at]).In(sites.Name).For("set").Fix("Check the ID, or clear the statuses set by hand.")
		}
		for _, i := range rows {
			statuses[i] = status
		}
	}
	if len(o.Set) > 0 {
		ctx.Say(say.Note("statuses-set-by-hand",
			"These statuses were set by hand: %s.", say.List(say.Each(say.Text, o.Set))))
	}
	return statuses, column, nil
}

func (o *statusOptions) column(ctx *job.Context, sites *frame.Frame) (*frame.Column, error) {
	if o.Status != "" {
		return sites.Column(o.Status, "status")
	}
	c := StatusColumn(sites)
	if c != nil {
		ctx.Say(say.Note("status-column-guessed", "Statuses were taken from the column %q.", say.Column(c.Name)))
	}
	return c, nil
}

func (o *statusOptions) translate(ctx *job.Context, sites *frame.Frame, c *frame.Column, statuses []adjust.Status) error {
	mapped, err := o.mapping()
	if err != nil {
		return err
	}
	var unknown []string
	var guessed []say.Phrase
	for code, rows := range c.Groups() {
		value := c.Levels[code]
		status, given := mapped[strings.ToLower(strings.TrimSpace(value))]
		if !given {
			if status, given = Recognise(value); !given {
				unknown = append(unknown, value)
			} else if looseID(value) != looseID(status.String()) {
				guessed = append(guessed,
					say.F("“%s” as %s", say.Class(value), say.Words(strings.ToLower(status.String()))))
			}
		}
		for _, i := range rows {
			statuses[i] = status
		}
	}
	if slices.Contains(unknown, sitefile.Disputed) && sites.Find(sitefile.CrewShare) != nil {
		first := slices.Index(c.Codes, int32(slices.Index(c.Levels, sitefile.Disputed)))
		return sites.Fault(first, c.Name, "the entries for this site disagree").For("status").Fix("Settle that under Crew results.")
	}
	if len(unknown) > 0 {
		first := slices.Index(c.Codes, int32(slices.Index(c.Levels, unknown[0])))
		return sites.Fault(first, c.Name, "it is not clear which status is meant by %s", words.Quoted(unknown)).For("status").
			Fix("Say for each whether it means sampled, non-target, no access or not evaluated.")
	}
	if len(guessed) > 0 {
		ctx.Say(say.Note("statuses-recognised",
			"Quadrat read the statuses as follows: %s.", say.List(guessed)))
	}
	return nil
}
