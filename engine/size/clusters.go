package size

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/dist"
	"quadrat/compute/frame"
	"quadrat/compute/power"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/rehearsal"
	"quadrat/engine/job"
	"quadrat/internal/schema"
)

type inClusters struct {
	Likeness    *float64 `flag:"likeness" label:"Likeness within a cluster" min:"0.001" max:"1" when:"!var" help:"How alike the units of one cluster are, from 0 to 1: the intraclass correlation. About 0.05 for illness in a village, 0.2 for what its households own, and 0.4 for soil in a field."`
	ClusterCost float64  `flag:"cluster-cost" label:"Cost of reaching a cluster" min:"0" max:"1e15" help:"Travel and setting up, before any unit is measured."`
	Cluster     string   `flag:"cluster" label:"Clusters" column:"any" of:"frame" when:"frame" help:"The column that says which cluster each unit is in, such as its village. Leave it empty if each row is itself a cluster."`
	PerCluster  *int     `flag:"per-cluster" label:"Units in each cluster" min:"1" max:"1000000" help:"Leave it empty to find the cheapest number."`
}

// fewClusters give a variance that is too rough to rely on.
const fewClusters = 20

// twoStage plans n clusters, drawn in proportion to size, with m units in each. The mean has the variance
// S²b/n + S²w/(nm) (Cochran 1977, chapters 10 and 11), which has no finite-population correction.
type twoStage struct {
	*plan
	// between and within are S²b and S²w.
	between, within float64
	// clusters and meanSize are those of the frame, and infinite without one.
	clusters, meanSize float64
}

func (r *request) forClusters(ctx *job.Context) (*job.Result, error) {
	if r.Change+r.Trend+r.Stratum+r.By != "" || len(r.Var) > 1 || r.Strata != nil || r.PilotSites.Given() {
		return nil, problem.New("clusters are planned for one margin of error, over the whole population").
			For("margin").Fix("Ask for that alone.")
	}
	c := &twoStage{plan: &plan{request: r, ctx: ctx}, clusters: math.Inf(1), meanSize: math.Inf(1)}
	if err := inOrder(c.readFrame, c.readLikeness, c.readTarget); err != nil {
		return nil, err
	}
	m, err := c.unitsInEach()
	if err != nil {
		return nil, err
	}
	n := c.clustersFor(m)
	switch {
	case n < fewestSites:
		return nil, problem.New("the smallest survey costs %s", words.Number(c.cost(fewestSites, m))).For("budget").
			Fix("Raise the budget, or check the costs.")
	case !c.isPossible(n):
		return nil, problem.New("that margin takes more clusters than there are").
			For("per-cluster").Fix("Accept a wider margin, or take more units in each.")
	}
	return c.result(n, m), nil
}

// readFrame counts the clusters and, given a column like the variable, splits its variance in two.
func (c *twoStage) readFrame() error {
	if c.Cluster == "" && c.Var == nil {
		return nil
	}
	if !c.Frame.Given() || c.Cluster == "" {
		return problem.New("the likeness can only be measured in a frame whose clusters are named").For("cluster").
			Fix("Give the frame and its column of clusters, or guess the likeness.")
	}
	data, err := c.ctx.Load(c.Frame)
	if err != nil {
		return err
	}
	column, err := data.Column(c.Cluster, "cluster")
	if err != nil {
		return err
	}
	values, err := c.valuesOf(data.Frame)
	if err != nil {
		return problem.From(err).For("var")
	}
	sums := map[string]float64{}
	sizes := map[string]float64{}
	units := float64(len(values))
	mean := 0.0
	for i, value := range values {
		if column.IsMissing(i) {
			return data.Fault(i, column.Name, "the cluster is missing").For("cluster").Fix("Fill it in.")
		}
		sums[column.Text(i)] += value
		sizes[column.Text(i)]++
		mean += value / units
	}
	c.clusters = float64(len(sizes))
	if c.clusters == units {
		return problem.New("no two rows are in the same cluster").In(data.Name).At(0, column.Name).For("cluster").
			Fix("Leave it empty if each row is itself a cluster, whose units will be listed in the field.")
	}
	c.meanSize = units / c.clusters
	for i, value := range values {
		own := sums[column.Text(i)] / sizes[column.Text(i)]
		c.between += (own - mean) * (own - mean) / units
		c.within += (value - own) * (value - own) / units
	}
	c.scale.Mean = mean
	return nil
}

// valuesOf reads the variable, with 1 for a row of its class. With no variable, all are 0.
func (c *twoStage) valuesOf(table *frame.Frame) ([]float64, error) {
	if c.Var == nil {
		return make([]float64, table.Len()), nil
	}
	column, class, err := variableIn(table, c.Var[0])
	if err != nil {
		return nil, err
	}
	c.scale.Proportion = class != ""
	return rehearsal.TrueValues(table, column, class)
}

func (c *twoStage) readLikeness() error {
	switch {
	case c.Var != nil && !(c.between > 0):
		return problem.New("the column does not show how clusters differ from their units").For("var").
			Fix("Choose a column that varies, in a frame with a row for each unit. Or guess the likeness.")
	case c.Var != nil:
		return nil
	case c.Likeness == nil:
		return problem.New("how alike the units of a cluster are is not known").For("likeness").
			Fix("Guess it, or choose a column of the frame like what you will measure.")
	}
	err := c.readSpread()
	variance := c.guess.SD*c.guess.SD + c.guess.Proportion*(1-c.guess.Proportion) // One of the two is 0.
	c.between = *c.Likeness * variance
	c.within = variance - c.between
	return err
}

// optimum is the cheapest number of units in a cluster, before rounding: √(S²w·c₁/(S²b·c₂)).
func (c *twoStage) optimum() float64 {
	if c.ClusterCost == 0 || c.VisitCost == 0 {
		return math.NaN()
	}
	return math.Sqrt(c.within * c.ClusterCost / (c.between * c.VisitCost))
}

// mostSearched is the most units in a cluster that are tried.
const mostSearched = 200

// unitsInEach tries each number, since whole clusters and their degrees of freedom move the best from the optimum.
func (c *twoStage) unitsInEach() (int, error) {
	if c.PerCluster != nil && (c.Budget == nil || c.ClusterCost+c.VisitCost > 0) {
		return *c.PerCluster, nil
	}
	if math.IsNaN(c.optimum()) {
		flag := "visit-cost"
		if c.ClusterCost == 0 {
			flag = "cluster-cost"
		}
		return 0, problem.New("the cheapest number of units follows from two costs").For(flag).
			Fix("Give the cost of reaching a cluster, and of measuring one unit in it.")
	}
	best := 1
	least := math.Inf(1)
	for m := 1; float64(m) <= min(c.meanSize, mostSearched); m++ {
		n := c.clustersFor(m)
		if !c.isPossible(n) {
			continue
		}
		price := c.cost(n, m)
		if c.target == 0 {
			price = c.margin(n, m)
		}
		if price < least {
			best = m
			least = price
		}
	}
	return best, nil
}

func (c *twoStage) isPossible(clusters int) bool {
	return clusters >= fewestSites && float64(clusters) <= min(c.clusters, mostSites)
}

func (c *twoStage) stdError(n, m int) float64 {
	return math.Sqrt((c.between + c.within/float64(m)) / float64(n))
}

func (c *twoStage) margin(n, m int) float64 {
	return dist.Critical(c.Level(), float64(n-1)) * c.stdError(n, m)
}

func (c *twoStage) cost(n, m int) float64 {
	return c.FixedCost + float64(n)*(c.ClusterCost+c.VisitCost*float64(m))
}

func (c *twoStage) affordable(m int) int {
	return down(min(c.clusters, mostSites, (*c.Budget-c.FixedCost)/(c.ClusterCost+c.VisitCost*float64(m))))
}

// clustersFor is the fewest that meet the target or, without one, the most that the budget pays for.
func (c *twoStage) clustersFor(m int) int {
	if c.target == 0 {
		return c.affordable(m)
	}
	n, _ := power.Fewest(fewestSites, mostSites, func(n int) bool { return c.margin(n, m) <= c.target })
	return cmp.Or(n, mostSites+1)
}

func (c *twoStage) likeness() float64 { return c.between / (c.between + c.within) }

func (c *twoStage) table(name string, n, m int) *frame.Frame {
	var table frame.Builder
	table.Row(frame.Int("n", n*m), frame.Int("clusters", n), frame.Int("per_cluster", m),
		frame.Int("draw_per_cluster", up(float64(m)/c.kept())), frame.Number("margin", c.margin(n, m)),
		frame.Number("cost", c.cost(n, m)), frame.Number("std_error", c.stdError(n, m)),
		frame.Number("likeness", c.likeness()), frame.Number("between", c.between), frame.Number("within", c.within),
		frame.Number("optimum", c.optimum()))
	return table.Frame(name)
}

func clustersOf(n, m int) say.Phrase {
	return say.F("%s in each of %s (%s in all)", say.Count(m, "unit"), say.Count(n, "cluster"), say.Int(n*m))
}

func (c *twoStage) result(n, m int) *job.Result {
	effect := 1 + float64(m-1)*c.likeness()
	var curve frame.Builder
	for units := 1; units <= min(max(10, 3*m), mostSearched); units++ {
		if clusters := c.clustersFor(units); c.isPossible(clusters) {
			curve.Row(frame.Int("per_cluster", units), frame.Int("clusters", clusters),
				frame.Number("cost", c.cost(clusters, units)), frame.Number("margin", c.margin(clusters, units)))
		}
	}
	tables := []*frame.Frame{c.table(schema.ClusterSize.Name, n, m), curve.Frame(schema.ClusterCurve.Name)}
	answer := c.measure(n*m, clustersOf(n, m), c.forMargin(cmp.Or(c.target, c.margin(n, m))))
	findings := []say.Finding{answer, valued("design-effect", effect).Said(
		"With a likeness of %s within a cluster, these are as precise as %s drawn one by one.",
		say.Digits(c.likeness(), 2), say.Count(int(math.Round(float64(n*m)/effect)), "unit"))}
	if drawn := up(float64(m) / c.kept()); drawn > m {
		findings = append(findings, c.drawMore(n*drawn, say.F("%s in each cluster", say.Count(drawn, "unit"))))
	}
	var bought say.Finding
	if c.Budget != nil && c.isPossible(c.affordable(m)) {
		most := c.affordable(m)
		bought = c.buys(most*m, clustersOf(most, m), c.forMargin(c.margin(most, m)))
		tables = append(tables, c.table(schema.Budget.Name, most, m))
	}
	if c.target == 0 {
		findings[0] = bought
		tables = tables[:2]
	} else {
		findings = c.priced(findings, clustersOf(n, m), c.cost(n, m), bought)
	}
	if n < fewClusters {
		c.ctx.Say(say.Warning("few-clusters-planned", "With only %s, the interval will be rough.%> Plan for %s or "+
			"more, with fewer units in each%s.", say.Count(n, "cluster"), say.Int(fewClusters), say.Setting("per-cluster")))
	}
	tables = slices.DeleteFunc(tables, func(t *frame.Frame) bool { return t.Len() == 0 })
	return &job.Result{Findings: findings, Tables: tables,
		Methods: []string{"The sample was planned in two stages, with clusters drawn in proportion to their size. The " +
			"variance was taken to be " + words.Number(c.between) + " between clusters and " + words.Number(c.within) +
			" within them. No gain was counted from spreading the clusters, or from their finite number."}}
}
