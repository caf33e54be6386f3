package wire

import (
	"math"
	"reflect"
	"testing"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/engine/job"
)

func TestARasterCrossesWhole(t *testing.T) {
	zone := raster.FromValues("zone", 2, []float64{1, math.NaN(), 2, 1})
	zone.Text, zone.Classes = true, []raster.Class{{Value: 1, Name: "Wet", Colour: "#0000ff"}, {Value: 2, Name: "Dry"}}
	grid := raster.Grid{Columns: 2, Rows: 2, Transform: [6]float64{5, 1, 0, 9, 0, -1}, CRS: `+proj=laea +lat_0=5 +datum=WGS84 +title="Own"`}
	sent := frame.OfRaster("map", &raster.Raster{Grid: grid, Bands: []*raster.Band{zone}})
	result, err := DecodeResult(EncodeResult(&job.Result{Tables: []*frame.Frame{sent, frame.New("next")}}))
	if err != nil {
		t.Fatal(err)
	}
	got, _ := result.Tables[0].Listed()
	want, _ := sent.Listed()
	if !reflect.DeepEqual(got, want) || !reflect.DeepEqual(result.Tables[0].Raster.Bands[0].Classes, zone.Classes) || result.Table("next") == nil {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
