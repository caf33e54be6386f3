package project

import (
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/engine"
	"quadrat/engine/job"
)

// readingFaults are those of release 1.0.0, by the ID of the warning that a file which had one now gets.
var readingFaults = map[string]string{
	"several-zones":           "several UTM zones being read as one plane",
	"zones-ignored":           "several UTM zones being read as one plane",
	"formula-column-left-out": "the columns that follow a GeoPackage's generated column",
	"durations-in-days":       "the unit of a workbook's lengths of time",
}

// inputCorrections are those that depend on what a run's files hold, and not on its settings.
func inputCorrections(run Run, blobs Blobs) (found []correction) {
	add := func(what string, columns ...string) {
		found = append(found, correction{wrongIn: first, commands: []string{run.Command}, columns: columns, rare: columns != nil, what: what})
	}
	if !slices.Contains(first, run.Version) {
		return nil
	}
	for _, file := range run.Inputs {
		about, err := engine.Run(Run{Command: "inspect", Inputs: map[string]File{job.MainInput: file}}.Call(blobs))
		if err != nil {
			continue
		}
		for _, message := range about.Messages {
			if fault := readingFaults[message.ID]; fault != "" {
				add(fault)
			}
		}
		// The reader notes a coordinate system with no value, and no choices, where it passed one over for degrees.
		reading := about.Table("reading")
		for i := range reading.Len() {
			if reading.Find("setting").Text(i) == "crs" && reading.Find("value").IsMissing(i) &&
				reading.Find("choices").IsMissing(i) {
				add("the choice between degrees and coordinates of an unknown system")
			}
		}
		switch plane, own := about.Table("plane").Geometry, about.Table("frame"); {
		case plane == nil || own.Find("vertices") == nil:
		case plane.Ruler != nil || len(plane.X) > int(own.Find("vertices").Values[0]):
			add("the areas and lengths of shapes with long edges or a wide extent")
		case run.Command == "draw" && plane.Kind == frame.Polygons && plane.CRS != own.Find("crs").Text(0):
			add("sites that lay just outside their polygon", "x", "y", "l??_WGS84")
		}
	}
	slices.SortStableFunc(found, func(a, b correction) int { return strings.Compare(a.what, b.what) })
	return found
}
