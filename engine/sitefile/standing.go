package sitefile

import "quadrat/internal/base/correction"

// The columns that say how far a survey has come. A finished survey with nothing to check has none of them.
const (
	// ToVisit counts the sites that are due and not yet evaluated, and Due those together with the evaluated ones.
	ToVisit = "n_to_visit"
	Due     = "n_due"
	// Gap says where the unvisited sites lie together: a point of the compass, or "together".
	Gap = "gap_side"
	// OpenChecks counts the checks of the field results that nobody has resolved.
	OpenChecks = "n_checks"
	// Queries lists, in the crews' results, what a crew was warned of at the site.
	Queries = "qc_open"
)

// Order is the order in which sites are used, where some kept the IDs of an earlier survey. Otherwise the IDs give it.
const Order = "draw_order"

func isStanding(name string) bool { return among(name, ToVisit, Due, Gap, OpenChecks, Order) }

func isAboutChecks(name string) bool { return among(name, Queries, correction.Confirmed) }

// IDNames lists the usual names of a column of site IDs, the likeliest first.
func IDNames() []string {
	return []string{ID, "site_id", "site id", "site", "site_code", "station_id", "stationID", "station", "id"}
}
