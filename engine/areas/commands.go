// Package areas estimates proportions and rates by area: their spatial structure, the overall rate
// from a sample of areas, and each area's own rate from a hierarchical model.
package areas

import "quadrat/engine/job"

// Commands lists the package's commands.
func Commands() []job.Command {
	return []job.Command{
		job.NewCommand("autocorrelation", "Measure how alike neighbouring areas are", &structureRequest{}),
		job.NewCommand("rate", "Estimate an overall proportion or rate from counts in sampled areas", &rateRequest{}),
		job.NewSplitCommand("smallarea", "Estimate every area's proportion or rate with a hierarchical Bayes model", &smallAreaRequest{}),
		job.NewStudy("tadayon-torabi", "Rerun the experiments on DUST, ranked sets and small-area estimation", &studyRequest{}),
	}
}

const (
	citePaper = "Tadayon, V. and Torabi, M. Sampling strategies for proportion and rate estimation in a spatially correlated population."
	citeMoran = "Moran, P. (1950). Notes on continuous stochastic phenomena. Biometrika 37, 17–23."
	citeQ     = "Wang, J.-F., Zhang, T.-L. and Fu, B.-J. (2016). A measure of spatial stratified heterogeneity. Ecological Indicators 67, 250–256."
	citeKorn  = "Korn, E. L. and Graubard, B. I. (1998). Confidence intervals for proportions with small expected number of positive counts estimated from survey data. Survey Methodology 24, 193–201."
	citeRhat  = "Vehtari, A., Gelman, A., Simpson, D., Carpenter, B. and Bürkner, P.-C. (2021). Rank-normalization, folding, and localization: an improved R-hat for assessing convergence of MCMC. Bayesian Analysis 16, 667–718."
	citeBYM2  = "Riebler, A., Sørbye, S. H., Simpson, D. and Rue, H. (2016). An intuitive Bayesian spatial model for disease mapping that accounts for scaling. Statistical Methods in Medical Research 25, 1145–1165."
)
