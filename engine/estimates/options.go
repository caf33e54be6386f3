package estimates

import (
	"quadrat/compute/design"
	"quadrat/compute/estimate"
	"quadrat/compute/words"
	"quadrat/engine/internal/rscript"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// SurveyOptions say how a survey was designed and how its variances are estimated. A request that
// analyses a survey embeds them, after its own Input and variables.
type SurveyOptions struct {
	Weight   string   `flag:"weight" blank:"Automatic" label:"Weight" column:"numeric" help:"The column that says how much of the population each site represents, such as 50 lakes. Quadrat looks for a heading such as “wgt” or “weight”."`
	Stratum  string   `flag:"stratum" blank:"As drawn, or none" label:"Stratum" column:"category" help:"The column of the strata that the sites were drawn in. If Quadrat drew the sites, it already knows them. “none” ignores the strata."`
	By       []string `flag:"by" label:"Subpopulations" column:"category" help:"Also gives an estimate for each group in these columns, such as each region."`
	Variance string   `flag:"variance" label:"Variance" default:"auto" help:"The method for the standard errors and intervals. Automatic chooses one that suits how the sites were drawn."`

	Formula []string `flag:"formula" label:"Columns worked out from others" group:"More settings" help:"As ba=pi*(dbh_cm/200)^2. The new column can be a variable."`

	Design string `flag:"design" blank:"As drawn, or not stated" label:"Design" group:"More settings" help:"The way that the sites were drawn decides how the intervals are calculated. If Quadrat drew the sites, it already knows. If you do not know, it uses a cautious method, which usually gives wider intervals."`
	// Balance is "calibrate" or "", "assume" or "ignore".
	Balance string `flag:"balance" label:"Balance of a cube sample" group:"More settings" default:"calibrate" enum:"calibrate=Calibrate to the frame's totals,assume=Assume that the draw reached it,ignore=Ignore it" help:"Only for sites drawn by the cube method. Assuming the balance makes intervals too narrow when a column is skewed."`
	job.Confidence
	NoOverall bool `flag:"no-overall" label:"Subpopulations only" when:"by" group:"More settings" help:"Leave out the estimates for all sites together."`

	RScript bool `flag:"r-script" label:"R script" hidden:"true" help:"Gives the data with a script that checks the estimates in the survey package of R. Write them to a zip file."`
	// record is nil unless the script is wanted.
	record *rscript.Record

	knownSizes `group:"Known sizes"`
	twoStage   `group:"Two-stage design"`

	// mayListUnits is set by a command that can take its sample from a list of all units.
	mayListUnits bool
	// mayLackWeights lets the rows of a table without weights count equally.
	mayLackWeights bool
}

type knownSizes struct {
	FPC         []string `flag:"fpc" label:"Units in the frame" help:"For the finite-population correction: one number, one per stratum as north=120, a column, “weights” for their sum, or “none”. With two stages, count clusters. Sites drawn by Quadrat bring their own."`
	PostStratum string   `flag:"post-stratum" label:"Classes of known size" column:"category" help:"Weights are scaled so that each of these classes adds up to its known total."`
	KnownTotals []string `flag:"known-totals" label:"Known totals" help:"The size of each class, as small=800,large=150, or one number for the whole population. Also a covariate's total, as elevation=52000."`
	SizeWeight  string   `flag:"size-weight" label:"Size weight" column:"numeric" help:"Each weight is multiplied by this column. For example, choose the area of each lake to get shares of lake area, and not shares of the number of lakes."`
}

type twoStage struct {
	Cluster     string `flag:"cluster" label:"Cluster or composite" column:"any" help:"The village, block or composite that each row belongs to. “none” says that each row is a site of its own."`
	Weight1     string `flag:"weight1" label:"Cluster's weight" column:"numeric" when:"cluster" blank:"The weights are final" help:"The column of first-stage weights. The weight is then that of the second stage."`
	X1          string `flag:"x1" label:"Cluster's x" column:"numeric" when:"cluster" help:"Without it, a cluster stands at the centre of its sites."`
	Y1          string `flag:"y1" label:"Cluster's y" column:"numeric" when:"cluster" help:"Without it, a cluster stands at the centre of its sites."`
	SizeWeight1 string `flag:"size-weight1" label:"Cluster's size weight" column:"numeric" when:"cluster" help:"Multiplies the first-stage weight."`
	ClusterSize string `flag:"cluster-size" label:"Units in the cluster" column:"numeric" when:"cluster;fpc" help:"For the second stage's finite-population correction."`
}

// followsSpsurvey reports whether the variance is one of spsurvey's, which use nothing that only Quadrat's files carry.
func (o *SurveyOptions) followsSpsurvey() bool {
	return o.Variance == estimate.Local || o.Variance == estimate.SRS
}

// Choices lists the designs, and the variance estimators, each with when to choose it.
func (*SurveyOptions) Choices(flag string) []job.Choice {
	if flag == "design" {
		var choices []job.Choice
		for _, d := range design.Designs() {
			choices = append(choices, job.Choice{Value: d.Name, Label: d.Label})
		}
		return choices
	} else if flag != "variance" {
		return nil
	}
	choices := []job.Choice{{Value: estimate.Auto, Label: "Automatic", Hint: "Picks the estimator that suits the design, and says which."}}
	for _, m := range estimate.Methods() {
		choices = append(choices, job.Choice{Value: m.Name, Label: words.Capital(m.Label), Hint: m.When})
	}
	return choices
}

// IsDesignColumn is sitefile.Describes.
func IsDesignColumn(name string) bool { return sitefile.Describes(name) }
