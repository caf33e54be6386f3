package draw

import "quadrat/engine/job"

// Options are the settings of a design other than its name and size. A request that embeds them
// names its design in a flag "design", or several in "designs".
type Options struct {
	Stratum    string `flag:"stratum" label:"Strata" help:"Strata are parts of the frame, such as regions, that each get their own sample. Choose the column that names them." column:"category" trait:"!Purposive"`
	Allocation string `flag:"allocation" label:"Share sites among strata" help:"How one sample size is shared among the strata." default:"proportional" enum:"proportional=In proportion to size,equal=Equally,neyman=By size and variability (Neyman)" when:"stratum"`
	MinN       *int   `flag:"min-n" label:"Fewest sites in a stratum" help:"Small strata get at least this many sites, and the total stays the same. If you leave it empty, each gets at least 2. To assess a rare class of a map, use about 50." min:"1" max:"1000000" when:"stratum;allocation!=equal" group:"More settings"`
	Neyman     string `flag:"neyman" label:"Variability of" help:"A column that varies as the measurements will, such as an earlier estimate." column:"numeric" required:"true" when:"stratum;allocation=neyman"`

	ClusterOptions `group:"Two stages: clusters, then sites in each"`

	CellOptions `trait:"Cells;!Lattice"`
	Lattice     string   `flag:"lattice" label:"Pattern" help:"A triangular pattern leaves slightly smaller gaps than a square one." default:"square" enum:"square=Square,triangular=Triangular" trait:"Lattice"`
	SpreadOver  []string `flag:"spread-over" label:"Also spread over" help:"Columns whose values the sample should cover evenly, as it does the map." column:"any" trait:"Covariates"`
	BalanceOn   []string `flag:"balance-on" label:"Balance on" help:"Choose columns that go with what you will measure, the most important first. The sample reproduces their totals." column:"any" trait:"Totals"`
	AreaOptions
	ProbabilityOptions `group:"Unequal probabilities" trait:"Unequal|Areas"`
	ConstraintOptions  `group:"Legacy sites and spacing" trait:"Constrained|Purposive"`
	UnitOptions        `group:"Sampling units"`
}

// ClusterOptions make the design a two-stage one, whose sample size counts clusters.
type ClusterOptions struct {
	Cluster       string    `flag:"cluster" label:"Clusters are named in" help:"The column that names each row's village, stand or block. Quadrat first draws clusters, and then sites within each." column:"any"`
	ClusterLayer  job.Input `flag:"cluster-layer" label:"Polygons of the clusters" help:"A file with a polygon for each cluster, such as census districts."`
	ClusterGrid   float64   `flag:"cluster-grid" label:"Side of a square cluster" help:"Cuts the frame into square blocks. In metres, or map units." min:"0"`
	PerCluster    int       `flag:"per-cluster" label:"Sites in each cluster" help:"A smaller cluster gives all that it has. If each row of the frame is a cluster, such as a village, the crew lists its households and gets this many at random." min:"0" max:"100000"`
	ClusterOver   int       `flag:"per-cluster-over" label:"Replacement sites in each cluster" help:"To be used in their order when a site of the cluster cannot be sampled." min:"0" max:"100000" when:"cluster|cluster-layer|cluster-grid"`
	ClusterChance string    `flag:"cluster-chance" label:"Chance of a cluster" help:"When larger clusters are more likely to be drawn, all sites get about the same weight, which is usually more precise." default:"size" enum:"size=In proportion to its size,equal=The same for all" when:"per-cluster"`
}

// CellOptions are the settings of one-per-stratum sampling.
type CellOptions struct {
	Cells        string    `flag:"cells" label:"Strata of one site" help:"Automatic is compact strata, or a shifted grid when sites keep to the centre." default:"auto" enum:"auto=Automatic,compact=Compact and equal: exactly n sites,grid=Grid clipped to the frame,shifted-grid=Grid with a random shift,own=My own"`
	CellSide     float64   `flag:"cell-side" label:"Side of a grid cell" help:"In metres, or map units. Leave it empty to follow the sample size." min:"0" when:"cells=grid,shifted-grid"`
	CellFile     job.Input `flag:"cell-file" label:"Polygons of the strata" help:"A file with a polygon for each stratum. Without a file or column, each feature of the frame is a stratum." when:"cells=own"`
	CellColumn   string    `flag:"cell-column" label:"Or a column that names them" help:"Rows of the frame that share a value form a stratum." column:"any" when:"cells=own;!cell-file"`
	Density      string    `flag:"density" label:"Within a stratum" help:"Keeping to the centre spreads the sites more evenly." default:"uniform" enum:"uniform=Anywhere (uniform),normal=Towards the centre (truncated normal)"`
	Spread       []string  `flag:"spread" label:"Spread" help:"The standard deviation as a fraction of a stratum's side, from 0.05 up; 0 is uniform. With a column of strata it may be typed for each: low=0.1,high=0.3." default:"0.2" when:"density=normal"`
	SpreadColumn string    `flag:"spread-column" label:"Or a column of spreads" help:"Each stratum takes the mean of this column, read from the strata's own file if there is one." column:"numeric" when:"density=normal;cells=compact,grid,own"`
	PointChance  string    `flag:"point-chance" label:"Chances of points" help:"Voronoi gives isolated points a higher chance of being drawn. Equal gives all points in a stratum the same chance." default:"voronoi" enum:"voronoi=Chance by Voronoi area,equal=Equal chance for each"`
}

// ProbabilityOptions make inclusion probabilities unequal.
type ProbabilityOptions struct {
	Aux   string   `flag:"aux" label:"In proportion to" help:"Larger values of this column are more likely to be drawn." column:"numeric"`
	Caty  string   `flag:"caty" label:"Or by category" help:"Each value of this column gets its own expected number of sites." column:"category" trait:"Unequal"`
	CatyN []string `flag:"caty-n" label:"Expected sites by category" help:"Such as small=20,large=30, or north/small=5 for one stratum. Leave it empty for equal numbers." when:"caty"`
}

// ConstraintOptions force sites into the sample or keep them apart.
type ConstraintOptions struct {
	Legacy       job.Input `flag:"legacy" label:"Legacy sites" help:"A file of sites from an earlier survey, with their weights if they have any. They count towards the sample size."`
	LegacyColumn string    `flag:"legacy-column" label:"Or a column that marks them" help:"Rows are legacy sites unless this column is empty, 0, no or false." column:"any"`
	LegacyDesign string    `flag:"legacy-design" label:"The legacy sites were" help:"Say how the legacy sites were first chosen. Quadrat needs this to give them the right weights." default:"weights" enum:"weights=Drawn as their own weights say,random=An equal-probability sample of this frame,hand=Chosen by hand: they stand only for themselves,same=Drawn by this very design" when:"legacy|legacy-column" trait:"!Purposive"`
	LegacyGaps   bool      `flag:"legacy-gaps" label:"Put new sites in the gaps" help:"Keeps most new sites away from the legacy sites. The weights allow for it." when:"legacy|legacy-column" trait:"!Purposive"`
	LegacyIDs    bool      `flag:"legacy-ids" label:"Legacy sites keep their IDs" help:"With the same IDs, Quadrat can compare each site with its earlier visit." when:"legacy" trait:"!Purposive"`
	MinDistance  []string  `flag:"mindis" label:"Minimum distance between sites" help:"In metres, or map units. It may be typed for each stratum: low=500,high=200." trait:"!Purposive"`
}

// UnitOptions say what is sampled.
type UnitOptions struct {
	Units       string  `flag:"units" label:"Take lines and polygons as" help:"On a continuous surface, a site can fall anywhere along a line or inside a polygon. With a list or cells, Quadrat draws whole units, and the weights count those units." default:"continuous" enum:"continuous=A continuous surface,list=A list: each feature is a unit,squares=Square cells,hexagons=Hexagonal cells"`
	UnitSize    float64 `flag:"unit-size" label:"Distance between cell centres" help:"In metres, or map units. Leave it empty for about 2,000 cells." min:"0" when:"units=squares,hexagons"`
	SkipMissing bool    `flag:"skip-missing" label:"Leave out rows with missing values" help:"Rows without a stratum, category, size or covariate are then not part of the population."`
}
