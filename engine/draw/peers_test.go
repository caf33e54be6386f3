package draw

import (
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/spatial"
	"quadrat/engine/job"
	"quadrat/formats"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func TestSpsurveysFramesDrawWithStrataReplacementsAndLegacySites(t *testing.T) {
	for name, column := range map[string]string{"ne_lakes.zip": "ELEV_CAT", "illinois_river.zip": "STATE_NAME", "lake_ontario.gpkg": "COUNTRY"} {
		files := jobtest.Input(t, reference.Peer(t, name))
		reading, err := formats.Read(name, files[job.MainInput].Data, formats.Options{})
		if err != nil {
			t.Fatal(err)
		}
		population, extents := reading.Frame, map[string]float64{}
		for i := range population.Len() {
			extents[population.Find(column).Text(i)] += population.Geometry.Measure(i)
		}
		files["legacy"] = earlierSurvey(t, files, population, extents)
		for _, d := range []string{"grts", "srs", "lpm1", "lpm2", "scps", "bas"} {
			result := drawFrom(t, files, "n=40 allocation=equal over=6 near=1 stratum="+column+" design="+d)
			sites, base := result.Table("sites"), sampled(result)
			expect(t, name+" "+d, []int{len(where(sites, "siteuse", "Legacy")), base.Len(), len(where(sites, "siteuse", "Over")), sites.Len()}, 5, 40, 12, 92)
			for stratum, extent := range extents {
				reference.Close(t, name+" "+d+" "+stratum, weight(base.Take(where(base, "stratum", stratum))), extent, 1e-9)
			}
			checkOnFrame(t, sites, population, column)
		}
	}
}

// earlierSurvey is the lakes' own legacy sites, which add to their stratum, or else five sites drawn before.
func earlierSurvey(t *testing.T, files jobtest.Files, population *frame.Frame, extents map[string]float64) job.File {
	if population.Geometry.Kind == frame.Points {
		extents["low"] += 5
		return jobtest.File(t, reference.Peer(t, "ne_lakes_legacy.zip"))
	}
	data, err := formats.Write("earlier.geojson", drawFrom(t, files, "n=5 seed=7").Table("sites"))
	if err != nil {
		t.Fatal(err)
	}
	return job.File{Name: "earlier.geojson", Data: data}
}

func checkOnFrame(t *testing.T, sites, population *frame.Frame, column string) {
	t.Helper()
	if population.Geometry.Kind == frame.Points {
		return
	}
	finder := spatial.NewFinder(population.Geometry)
	for k, x := range sites.Geometry.X {
		if i, distance := finder.Nearest(x, sites.Geometry.Y[k]); distance > 0.02 || population.Find(column).Text(i) != sites.Find("stratum").Text(k) {
			t.Errorf("%s: site %d is %v m from the frame, or in another stratum", population.Name, k+1, distance)
		}
	}
}
