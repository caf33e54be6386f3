package examples

import "strings"

const (
	viaSpData    = ", from the R package spData (CC0)"
	wheatCredit  = "Mercer and Hall (1911), via Cressie (1993)" + viaSpData
	countyCredit = "Cressie and Read (1985)" + viaSpData
	tractCredit  = "Waller and Gotway (2004)" + viaSpData
	lakeCredit   = "Simulated by Quadrat. These lakes do not exist"
	tractCRS     = "EPSG:32618"
	lonLat       = "EPSG:4326"
)

func frames() []Example {
	return []Example{{
		ID: "lakes", Title: "Lake survey (simulated)", Kind: Frame, Simulated: true, Start: "draw",
		Description: "3,000 simulated lakes in three regions. Some turn out to be dry, and some owners refuse access.",
		Credit:      lakeCredit, File: "simulated_lakes.csv", CRS: lonLat,
		Settings: map[string]Settings{
			"draw":     {"design": "grts", "stratum": "region", "n": "Forest=30,Plains=30,Uplands=20", "over": "25"},
			"adjust":   {"status": "status"},
			"estimate": {"var": "condition,phosphorus"},
			"risk":     {"var": "condition", "stressor": "nutrients,shoreline"},
		},
		data: lakeFrameCSV, measure: measureLakes, remeasure: remeasureLakes,
	}, {
		ID: "wheat", Title: "Wheat field", Kind: Frame, Start: "draw",
		Description: "The grain yield, in pounds, of all 500 plots of one acre at Rothamsted in 1910.",
		Credit:      wheatCredit, File: "wheat.csv",
		Settings: map[string]Settings{
			"draw":      {"design": "grts", "n": "50"},
			"estimate":  {"var": "yield"},
			"variogram": {"var": "yield"},
			"compare":   {"var": "yield", "n": "25,50"},
		},
		data: func() []byte { return []byte(wheatCSV) }, measure: readOff("yield"),
	}, {
		ID: "north-carolina", Title: "North Carolina counties", Kind: Frame, Start: "draw",
		Description: "100 polygons, with the births and sudden infant deaths of 1974–78 and 1979–84.",
		Credit:      countyCredit, File: "nc_counties.geojson",
		Settings: map[string]Settings{
			"draw":      {"design": "grts", "n": "60"},
			"estimate":  {"var": "deaths_per_1000_births"},
			"smallarea": {"cases": "SID74", "size": "BIR74", "covariates": "NWSHARE", "family": "poisson"},
		},
		data: embedded("nc_counties.geojson"), measure: measureCounties,
	}, {
		ID: "new-york", Title: "New York census tracts", Kind: Frame, Start: "draw",
		Description: "The centres of 281 tracts in upstate New York, with population, age and home ownership.",
		Credit:      tractCredit, File: "ny_tracts.csv", CRS: tractCRS,
		Settings: map[string]Settings{
			"draw":     {"design": "grts", "stratum": "zone", "n": "north=30,south=20"},
			"estimate": {"var": "PCTAGE65P,owners"},
			"regress":  {"var": "Z", "covariates": "PEXPOSURE,PCTAGE65P"},
			"compare":  {"var": "PCTAGE65P", "n": "30,60"},
		},
		data: embedded("ny_tracts.csv"), measure: readOff("PCTAGE65P", "PCTOWNHOME", "PEXPOSURE", "Z", "owners"),
	}, {
		ID: "seine", Title: "Seine, Marne and Yonne", Kind: Frame, Start: "draw",
		Description: "1,218 km of river, where a site can fall anywhere. Field results are simulated.",
		Credit:      "Natural Earth" + viaSpData, File: "seine_rivers.zip",
		Settings: map[string]Settings{
			"draw":     {"design": "grts", "n": "50"},
			"estimate": {"var": "simulated_condition,simulated_nitrate"},
		},
		data: embedded("seine_rivers.zip"), measure: measureRivers,
	}, allotment(), {
		ID: "lake-census", Title: "Every lake measured (simulated)", Kind: Frame, Simulated: true, Start: "compare",
		Description: "The simulated lakes that hold water, with their true values, for comparing designs.",
		Credit:      lakeCredit, File: "simulated_lake_census.csv", CRS: lonLat,
		Settings: map[string]Settings{
			"draw":     {"design": "grts", "n": "80"},
			"estimate": {"var": "condition,phosphorus"},
			"compare":  {"var": "phosphorus", "n": "50,100"},
		},
		data: lakeCensusCSV, measure: readOff("phosphorus", "clarity", "condition", "nutrients", "shoreline"),
	}}
}

func surveys() []Example {
	return []Example{{
		ID: "new-york-sample", Title: "A sample of New York tracts", Kind: Survey, Start: "estimate",
		Description: "A stratified GRTS sample of tracts, with weights, ready for estimates.",
		Credit:      tractCredit, File: "ny_sample.csv", CRS: tractCRS,
		Settings: map[string]Settings{
			"estimate": {"var": "PCTAGE65P,PEXPOSURE,owners", "weight": "wgt", "stratum": "stratum", "design": "grts"},
		},
		data: embedded("ny_sample.csv"),
	}, {
		ID: "lake-surveys", Title: "Two lake surveys (simulated)", Kind: Survey, Simulated: true, Start: "change",
		Description: "The simulated lakes surveyed twice, half of them revisited, for change and risk.",
		Credit:      lakeCredit, File: "simulated_lake_surveys.csv", CRS: lonLat,
		Settings: map[string]Settings{
			"change": {"var": "condition,phosphorus", "survey": "year", "id": "siteID", "design": "grts"},
			"risk":   {"var": "condition", "stressor": "nutrients,shoreline", "survey": "year", "design": "grts"},
		},
		data: lakeSurveysCSV,
	}, {
		ID: "panel", Title: "Eight years at 40 sites (simulated)", Kind: Survey, Simulated: true, Start: "trend",
		Description: "A simulated index, measured at the same sites every year, for trend and change.",
		Credit:      "Simulated data", File: "simulated_panel.csv",
		Settings: map[string]Settings{
			"trend":  {"var": "index", "year": "year", "id": "site", "design": "grts"},
			"change": {"var": "index", "survey": "year", "surveys": "2015,2022", "id": "site", "design": "grts"},
		},
		data: embedded("simulated_panel.csv"),
	}, {
		ID: "wheat-sample", Title: "100 of 500 wheat plots", Kind: Survey, Start: "krige",
		Description: "The wheat field with the yields of 100 plots, for kriging the rest.",
		Credit:      wheatCredit, File: "wheat_sampled.csv",
		Settings: map[string]Settings{"krige": {"var": "yield"}, "variogram": {"var": "yield"}},
		data:     embedded("wheat_sampled.csv"),
	}, {
		ID: "county-sample", Title: "Counts in 70 of 100 counties (simulated)", Kind: Survey, Simulated: true, Start: "smallarea",
		Description: "Simulated cases among those tested in North Carolina, for small-area estimates.",
		Credit:      "Simulated counts. Counties: " + countyCredit, File: "simulated_county_sample.geojson",
		Settings: map[string]Settings{
			"smallarea": {"cases": "cases", "size": "n", "covariates": "NWSHARE", "family": "binomial"},
		},
		data: countySampleGeoJSON,
	}}
}

// countySampleGeoJSON puts the simulated counts on the counties' outlines, which are embedded once.
// Both files have a header line and then one county a line, in the same order.
func countySampleGeoJSON() []byte {
	lines := strings.Split(string(read("nc_counties.geojson")), "\n")
	for i, row := range strings.Split(strings.TrimSpace(string(read("nc_binomial.csv"))), "\n") {
		if i == 0 {
			continue
		}
		cells := strings.Split(row, ",")
		for j, name := range []string{"NAME", "NWSHARE", "n", "cases"} {
			if cells[j] == "" {
				cells[j] = "null"
			}
			cells[j] = `"` + name + `":` + cells[j]
		}
		_, outline, _ := strings.Cut(lines[i], `"geometry":`)
		lines[i] = `{"type":"Feature","properties":{` + strings.Join(cells, ",") + `},"geometry":` + outline
	}
	return []byte(strings.Join(lines, "\n"))
}
