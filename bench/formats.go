package main

import (
	"math"
	"runtime"
	"strconv"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/words"
	"quadrat/formats"
	"quadrat/formats/shapefile"
)

// formatsLinear is the most that ten times the data may cost. Above 10 it allows for caches, and for
// buffers that double at different moments.
const formatsLinear = 14

func init() {
	for _, name := range []string{"points.csv", "points.geojson", "points.zip", "polygons.geojson", "polygons.zip"} {
		add("loading "+name, func() { formatsGrowth(name) })
	}
	add("loading 2,000,000 points", func() { formatsCapacity("points.csv", 2_000_000) })
	add("loading 5,000,000 vertices", func() { formatsCapacity("polygons.zip", 5_000_000) })
}

func formatsGrowth(name string) {
	var seconds, megabytes [2]float64
	for k, n := range []int{100_000, 1_000_000} {
		data := formatsFile(name, n)
		runtime.GC()
		megabytes[k] = formatsLoad(name, data, n)
		seconds[k] = fastest(func() { formatsLoad(name, data, n) })
		report("load "+words.Int(n)+" vertices from "+words.Digits(float64(len(data))/1e6, 3)+" MB", seconds[k], "s")
	}
	atMost("time for ten times as many", seconds[1]/seconds[0], "×", formatsLinear)
	atMost("memory allocated for ten times as many", megabytes[1]/megabytes[0], "×", formatsLinear)
}

func formatsCapacity(name string, n int) {
	data := formatsFile(name, n)
	runtime.GC()
	report("load "+name, fastest(func() { formatsLoad(name, data, n) }), "s")
	atMost("peak memory, with the making of the file", peakMegabytes(), "MB", target(4000, 0))
}

// formatsLoad reads a file and returns the megabytes that this allocated.
func formatsLoad(name string, data []byte, vertices int) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	reading, err := formats.Read(name, data, formats.Options{})
	check(err)
	if len(reading.Frame.Geometry.X) != vertices || len(reading.Warnings) > 0 {
		panic(name + " was misread")
	}
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc-before.TotalAlloc) / 1e6
}

// formatsFile has points, or lakes of 20 vertices, each with an ID, a class and a measurement.
func formatsFile(name string, vertices int) []byte {
	const perLake = 20
	r, g, rows := rng.New(1, "bench formats", 0), frame.NewPoints(nil, nil), vertices
	if strings.HasPrefix(name, "polygons") {
		g, rows = frame.NewShapes(frame.Polygons), vertices/perLake
	}
	g.CRS = "EPSG:4326"
	round := func(v float64) float64 { return math.Round(v*1e6) / 1e6 }
	ids, classes, depths := make([]string, rows), make([]string, rows), make([]float64, rows)
	for i := range rows {
		ids[i], classes[i], depths[i] = "L"+strconv.Itoa(i), []string{"small", "medium", "large"}[r.IntN(3)], round(30*r.Float64())
		lon, lat := -80+(float64(i%1000)+r.Float64()/2)/200, 35+(float64(i/1000)+r.Float64()/2)/200
		if g.Kind == frame.Points {
			g.Add(round(lon), round(lat))
			continue
		}
		for k := range perLake {
			sin, cos := math.Sincos(2 * math.Pi * float64(k%(perLake-1)) / (perLake - 1))
			g.Add(round(lon+cos/1000), round(lat+sin/1000))
		}
		g.EndPart()
		g.EndFeature()
	}
	f := frame.New(name, frame.TextColumn("id", ids), frame.TextColumn("class", classes), frame.NumberColumn("depth", depths))
	if f.Geometry = g; name == "points.csv" {
		f = f.With(frame.NumberColumn("lon", g.X), frame.NumberColumn("lat", g.Y))
	}
	return formatsEncode(name, f)
}

// formatsEncode leaves a shapefile's parts uncompressed, as they are when dropped loose.
func formatsEncode(name string, f *frame.Frame) []byte {
	if !strings.HasSuffix(name, ".zip") {
		data, err := formats.Write(name, f)
		check(err)
		return data
	}
	parts, err := shapefile.Write(f)
	check(err)
	_, data, err := formats.Bundle([]string{"f.shp", "f.shx", "f.dbf", "f.prj"}, [][]byte{parts.SHP, parts.SHX, parts.DBF, parts.PRJ})
	check(err)
	return data
}
