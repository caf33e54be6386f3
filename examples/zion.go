package examples

import (
	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/formats"
)

func zion() Example {
	return Example{
		ID: "zion", Title: "Land cover round Zion National Park", Kind: Frame, Start: "draw",
		Description: "A raster of 1.5 million cells in 14 classes, to be sampled class by class.",
		Credit:      "National Land Cover Database 2011 (US Geological Survey), from the R package spDataLarge (CC0)",
		File:        "zion_land_cover.zip",
		Settings: map[string]Settings{
			"draw":     {"design": "grts", "stratum": "class", "allocation": "equal", "n": "140", "wgt-units": "ha"},
			"estimate": {"var": "mapped_forest"},
		},
		data: zionBundle, measure: measureZion,
	}
}

func zionBundle() []byte {
	names := []string{"zion_land_cover.tif", "zion_land_cover.tif.aux.xml"}
	// Only files over the limit on size are refused.
	_, data, _ := formats.Bundle(names, [][]byte{read(names[0]), read(names[1])})
	return data
}

// measureZion reads off the map itself, in which codes 41 to 43 are forest. It also makes up reference
// classes: one cell in five is given one of the two commonest, whatever the map has there.
func measureZion(sites *frame.Frame) (fieldSheet, error) {
	codes, err := sites.Numbers("value", "")
	cover := make([]string, len(codes))
	for i, code := range codes {
		if cover[i] = "Other"; code >= 41 && code <= 43 {
			cover[i] = "Forest"
		}
	}
	if err != nil {
		return fieldSheet{}, err
	}
	mapped, err := sites.Column("class", "")
	if err != nil {
		return fieldSheet{}, err
	}
	rows, columns, err := numberPair(sites, "row", "col")
	labels, mistaken := make([]string, len(rows)), []string{"Evergreen forest", "Shrub and scrub"}
	for i := range labels {
		cell := rng.New(uint64(rows[i]), "reference", int(columns[i]))
		if labels[i] = mapped.Text(i); cell.IntN(5) == 0 {
			labels[i] = mistaken[cell.IntN(2)]
		}
	}
	return fieldSheet{simulated: true, columns: []*frame.Column{
		frame.TextColumn("mapped_forest", cover), frame.TextColumn("simulated_reference", labels),
	}}, err
}
