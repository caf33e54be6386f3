package estimates

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"quadrat/compute/design"
	"quadrat/compute/estimate"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/rscript"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/slice"
	"quadrat/internal/base/unit"
)

// Survey is a sample ready for estimation. Row i of its Frame is site i of its Estimator.
type Survey struct {
	*frame.Frame
	// Name tells it from the other surveys, as "2026" does. It may be empty.
	Name      string
	Design    *estimate.Survey
	Estimator *estimate.Estimator
	// Subpopulations has each value of each chosen column in order, then all sites together.
	Subpopulations []Subpopulation

	options *SurveyOptions
	file    *SurveyFile
	// extent is how much of the frame the sites stand for, where their file says.
	extent sitefile.Extent
	// weightUnit is the zero Size where it is unknown.
	weightUnit unit.Size
	// script is nil until a row of the R script needs it.
	script *rscript.Survey
}

// Subpopulation is a set of sites, with the texts of spsurvey's columns Type and Subpopulation.
type Subpopulation struct {
	Type, Name string
	Sites      []int
}

// AllSites is the Type of the subpopulation that holds every site.
const AllSites = "All_Sites"

// Label names the subpopulation in a warning, and is "" for all sites.
func (p Subpopulation) Label() string {
	if p.Type == AllSites {
		return ""
	}
	return p.Type + " = " + p.Name
}

// Domain prepares a subpopulation for estimation. Keep it while going through the variables: it
// holds the neighbourhood weights.
func (s *Survey) Domain(p Subpopulation) *estimate.Domain {
	if p.Type == AllSites {
		return s.Estimator.All()
	}
	return s.Estimator.Domain(p.Label(), p.Sites)
}

// Survey makes one sample of the given rows of the file, such as one year's, or of all when rows is nil.
func (f *SurveyFile) Survey(ctx *job.Context, rows []int) (*Survey, error) {
	if rows != nil {
		f = f.take(rows)
	}
	if f.options.checksSRS() {
		f = f.underSRS()
	}
	sample, err := f.sample(ctx)
	if err != nil {
		return nil, err
	}
	s := &Survey{Frame: f.Frame, options: &f.options, file: f, extent: f.sites.Extent(f.weight)}
	if s.Design, err = estimate.New(*sample); err == nil {
		s.Estimator, err = s.Design.Estimator(f.variance(), f.options.Level())
	}
	if err != nil {
		return nil, problem.From(err).In(f.Name)
	}
	s.weightUnit = f.findWeightUnit(ctx, sample)
	s.explainVariance(ctx)
	s.warnOfCells(ctx)
	s.warnOfExtent(ctx)
	s.explainMembers(ctx)
	f.askOfComposites(ctx)
	return s, s.findSubpopulations(ctx)
}

// variance is the setting's, except that a design which nobody knows is not assumed to be spatially balanced.
func (f *SurveyFile) variance() string {
	if f.options.checksSRS() {
		return estimate.SRS
	}
	if f.options.Variance == estimate.Auto && f.design == "" && !sitefile.IsSpsurveys(f.Frame) {
		return estimate.SRSCalibrated
	}
	return f.options.Variance
}

func (s *Survey) explainVariance(ctx *job.Context) {
	sample, method := s.Design.Sample(), s.Estimator.Method()
	traits, stated := design.Named(sample.Design)
	local := method.Name == estimate.Local || method.Name == estimate.Calibrated
	if s.file.unweighted {
		s.file.sayOfEqualWeights(ctx)
	}
	switch {
	case s.file.unweighted && s.file.design == "":
	case s.file.variance() != s.options.Variance && sample.X != nil:
		ctx.Say(say.Warning("design-not-stated",
			"The file does not say how the sites were drawn, so the intervals do not assume that they were "+
				"well spread.%> A spatially balanced design, such as GRTS, usually gives narrower ones. "+
				"Say which it was%s%s.",
			say.Set("design", "grts"), say.Set("design", "srs")))
	case s.options.Variance == estimate.Auto:
		_, because := sample.Recommended()
		ctx.Say(say.Note("variance-chosen",
			"Standard errors come from the %s, because %s%s.", say.Words(method.Label), say.Words(because),
			say.Setting("variance")))
		if !stated && local {
			ctx.Say(say.Warning("design-not-stated",
				"The sites have spsurvey's columns, so they were taken to be spatially balanced. If they are a "+
					"simple random sample, these intervals are too narrow.%> Say which design it was%s%s.",
				say.Set("design", "grts"), say.Set("design", "srs")))
		}
	case stated && !traits.Balanced && local:
		ctx.Say(say.Warning("local-variance-unsuited",
			"The design does not spread sites evenly, so a local variance makes intervals too narrow wherever there "+
				"is a spatial pattern%s.", say.Set("variance", "auto")))
	}
}

// unevenCells is the ratio of the largest weight to the smallest beyond which a list's units are taken to be clustered.
const unevenCells = 10

// warnOfCells tells of the two cases in which the intervals of grids and cells are known to miss.
func (s *Survey) warnOfCells(ctx *job.Context) {
	sample := s.Design.Sample()
	switch traits, _ := design.Named(sample.Design); {
	case traits.Lattice:
		ctx.Say(say.Note("grid-interval-approximate",
			"A systematic grid has only one random start, so its intervals are approximate. They are usually too "+
				"wide, but can be too narrow where the values change smoothly across the whole area."))
	case traits.Cells && sample.Population != nil && slices.Max(sample.Weight) > unevenCells*slices.Min(sample.Weight):
		ctx.Say(say.Warning("cell-weights-uneven",
			"The weights of these sites are very unequal, as when one site per stratum is drawn from clustered "+
				"points. The intervals can then be too narrow.%> Say so in your report, and use GRTS for the next "+
				"survey."))
	}
}

// covered is the share of what could be drawn that the sites stand for.
func (s *Survey) covered() float64 {
	if s.extent.Strata == 0 || s.Design.Sample().PostStratum != nil || s.file.calibration != nil {
		return 1
	}
	return s.extent.Rows / s.extent.Strata
}

func (s *Survey) warnOfExtent(ctx *job.Context) {
	e := s.extent
	if s.covered() < 1-1e-6 {
		ctx.Say(say.Warning("weights-cover-part-of-frame",
			"The weights cover only %s of the frame (%s of %s), as when one panel is taken alone, so totals are too "+
				"small by that much.%> For these sites to stand for the whole frame, adjust the weights first%s.",
			say.Percent(s.covered()), say.Number(e.Rows), say.Number(e.Strata), say.Command("adjust")))
	}
	if e.Strata < e.Frame*(1-1e-6) {
		ctx.Say(say.Warning("frame-part-without-sites",
			"No site stands for %s of the frame (%s of %s), so the estimates leave that part out.%> Sample it, or "+
				"say in your report that it is not covered.", say.Percent(1-e.Strata/e.Frame),
			say.Number(e.Frame-e.Strata), say.Number(e.Frame)))
	}
}

// take keeps the given rows. Surveys that share a file may each have a design of their own.
func (f *SurveyFile) take(rows []int) *SurveyFile {
	part := *f
	if len(rows) < f.Len() || !slices.IsSorted(rows) {
		part.sites, part.kept = f.sites.Part(rows), slice.Take(f.kept, rows)
		if part.Frame = part.sites.Frame; f.weight != nil {
			part.weight = f.weight.Take(rows)
		}
		if f.stratum != nil {
			part.stratum = f.stratum.Take(rows)
		}
	}
	traits, _ := sitefile.DesignOf(part.Frame)
	part.design = cmp.Or(f.options.Design, traits.Name)
	return &part
}

func (f *SurveyFile) sample(ctx *job.Context) (*estimate.Sample, error) {
	s := &estimate.Sample{Design: f.design, Fixed: f.sites.ChosenByHand(), Scattered: f.sites.Scattered(),
		Thinned: f.sites.Thinned(), Lost: f.sites.LostShare(), PassedOver: f.Find(sitefile.ChanceError) != nil && !f.sites.BySize()}
	steps := []func(*job.Context, *estimate.Sample) error{
		f.addStrata, f.addWeights, f.addPlaces, f.addClusters, f.addPopulation, f.addSizeWeights, f.addKnownTotals,
		f.addScaledGroups, f.addRanks, f.addCells, f.addSizeErrors, f.addTarget, f.addCovariates,
	}
	for _, step := range steps {
		if err := step(ctx, s); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (f *SurveyFile) addStrata(_ *job.Context, s *estimate.Sample) error {
	if f.stratum == nil {
		return nil
	}
	c, err := f.classes(f.stratum, "stratum", "stratum")
	if err == nil {
		s.Stratum, s.StratumNames = c.Codes, c.Levels
	}
	return err
}

// classes reads a column in which every site must have a value.
func (f *SurveyFile) classes(c *frame.Column, flag, noun string) (*frame.Column, error) {
	c = c.Categories()
	if i := slices.Index(c.Codes, frame.Missing); i >= 0 {
		return nil, f.Fault(i, c.Name, "the %s is missing", noun).For(flag).Fix("Give every site a " + noun + ", or remove the row.")
	}
	return c, nil
}

func (f *SurveyFile) addWeights(_ *job.Context, s *estimate.Sample) error {
	if f.weight == nil {
		s.Weight = slices.Repeat([]float64{1}, f.Len())
		return nil
	}
	s.Weight = slices.Clone(f.weight.Values)
	return f.positive(s.Weight, f.weight.Name, "weight", "weight")
}

// positiveNumbers reads a column in which every site must have a number above zero.
func (f *SurveyFile) positiveNumbers(name, flag, noun string) ([]float64, error) {
	values, err := f.Numbers(name, flag)
	if err != nil {
		return nil, err
	}
	return values, f.positive(values, name, flag, noun)
}

func (f *SurveyFile) positive(values []float64, column, flag, noun string) error {
	for i, v := range values {
		var fault string
		switch {
		case math.IsNaN(v):
			fault = "missing"
		case v == 0:
			fault = "zero"
		case v < 0:
			fault = "negative"
		case math.IsInf(v, 1):
			fault = "infinite"
		default:
			continue
		}
		return f.Fault(i, column, "the %s is %s", noun, fault).For(flag).
			Fix("Give every sampled site a positive " + noun + ", or remove the row if it is no part of the sample.")
	}
	return nil
}

func (f *SurveyFile) addPlaces(_ *job.Context, s *estimate.Sample) error {
	if f.Geometry == nil {
		return nil
	}
	for i := range f.Len() {
		if !f.Geometry.IsEmpty(i) {
			continue
		}
		method := f.variance()
		if method == estimate.Auto {
			method, _ = (&estimate.Sample{Design: f.design, X: f.Geometry.X}).Recommended()
		}
		if strings.HasPrefix(method, estimate.SRS) {
			return nil
		}
		return f.Fault(i, "", "the site has no coordinates").For("variance").
			Fix("Fill them in, or choose a simple random sampling variance, which needs none.")
	}
	s.X, s.Y = f.Geometry.X, f.Geometry.Y
	return nil
}

func (f *SurveyFile) addRanks(_ *job.Context, s *estimate.Sample) error {
	c := f.Find(sitefile.Rank)
	if traits, _ := design.Named(f.design); c == nil || !traits.Ranked && f.options.Variance != estimate.RankedSet {
		return nil
	}
	c, err := f.classes(c, "variance", "rank")
	if err == nil {
		s.Rank = c.Codes
	}
	return err
}

// addCells reads the cell sizes that one-per-stratum and systematic sites bring. Without them the
// variogram estimators go by the spacing of the sites.
func (f *SurveyFile) addCells(_ *job.Context, s *estimate.Sample) error {
	width, noWidth := f.positiveNumbers(sitefile.CellWidth, "", "")
	height, noHeight := f.positiveNumbers(sitefile.CellHeight, "", "")
	if noWidth == nil && noHeight == nil {
		s.CellWidth, s.CellHeight = width, height
	}
	return nil
}

// mostSubpopulations bounds the values of one column, beyond which it is a measurement or an ID.
const mostSubpopulations = 1000

func (s *Survey) findSubpopulations(ctx *job.Context) error {
	overall := !s.options.NoOverall
	for _, name := range s.options.By {
		if own := s.file.members.Own(name); own != nil {
			if err := s.addMemberClasses(ctx, own); err != nil {
				return err
			}
			continue
		}
		c, err := s.Column(name, "by")
		if err != nil {
			return err
		}
		if slices.ContainsFunc(s.Subpopulations, func(p Subpopulation) bool { return p.Type == c.Name }) {
			continue
		}
		c = c.Categories()
		if n := len(c.Levels); n == 0 || n > mostSubpopulations {
			return problem.New("it has %s different values", words.Int(n)).In(s.Name).At(0, c.Name).For("by").
				Fix("Choose a column that sorts the sites into groups, at most " + words.Int(mostSubpopulations) + ".")
		}
		if c.Name == AllSites {
			if len(c.Levels) > 1 {
				return problem.New("this name is kept for all sites together").In(s.Name).At(0, c.Name).For("by").Fix("Rename the column.")
			}
			overall = true
			continue
		}
		placed := 0
		for code, sites := range c.Groups() {
			s.Subpopulations = append(s.Subpopulations, Subpopulation{c.Name, c.Levels[code], sites})
			placed += len(sites)
		}
		if placed < s.Len() {
			ctx.Say(say.Warning("subpopulation-missing",
				"The column %q is empty for %s, so no subpopulation includes them.%> Fill in the empty cells, or "+
					"the subpopulations will not add up to the whole.", say.Column(c.Name),
				say.Count(s.Len()-placed, "site")))
		}
	}
	if overall || len(s.Subpopulations) == 0 {
		s.Subpopulations = append(s.Subpopulations, Subpopulation{AllSites, "All Sites", s.Estimator.All().Sites()})
	}
	return nil
}
