package main

import (
	"math"
	"runtime"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/words"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/formats"
	"quadrat/formats/shapefile"
)

const (
	prepareLines, prepareVertices = 100_000, 20_000
	// prepareBlock is the distance between junctions, in metres.
	prepareBlock = 1000
)

func init() {
	addAgainst("prepare: clipping 100,000 lines by a boundary of 20,000 vertices", rival{
		command: strings.Fields("ogr2ogr -clipsrc boundary.shp clipped.shp roads.shp"),
		files: func() map[string][]byte {
			files := map[string][]byte{}
			for _, f := range []*frame.Frame{prepareRoads(prepareLines), prepareBoundary(prepareLines)} {
				parts, err := shapefile.Write(f)
				check(err)
				files[f.Name+".shp"], files[f.Name+".shx"], files[f.Name+".dbf"], files[f.Name+".prj"] = parts.SHP, parts.SHX, parts.DBF, parts.PRJ
			}
			return files
		},
	}, func(gdal float64) {
		reportAgainst("ogr2ogr -clipsrc", prepareTime(prepareRoads(prepareLines), "inside", prepareBoundary(prepareLines), nil), gdal, 1)
	})
	add("prepare: leaving out 100 m round roads", func() {
		var seconds [2]float64
		for k, roads := range []int{10_000, 100_000} {
			seconds[k] = prepareTime(prepareBoundary(roads), "outside", prepareRoads(roads), job.Options{"distance": "100"})
			report(words.Int(roads)+" roads", seconds[k], "s")
		}
		atMost("time for ten times as many", seconds[1]/seconds[0], "×", formatsLinear)
		atMost("peak memory", peakMegabytes(), "MB", 1000)
	})
}

// prepareTime is the whole step as the page takes it: two shapefiles are read, and a zipped one is written.
func prepareTime(input *frame.Frame, step string, layer *frame.Frame, options job.Options) float64 {
	file := func(f *frame.Frame) job.File {
		return job.File{Name: f.Name + ".zip", Data: formatsEncode(f.Name+".zip", f)}
	}
	call := job.Call{Command: "prepare", Options: options, Files: map[string]job.File{job.MainInput: file(input), step: file(layer)}}
	runtime.GC()
	return fastest(func() {
		result, err := engine.Run(call)
		check(err)
		if sizes := result.Table("sizes").Find("size").Values; !(sizes[1] > 0.1*sizes[0] && sizes[2] > 0.1*sizes[0]) {
			panic("the step has too little to do: " + result.Summary[0])
		}
		_, err = formats.Write("frame.zip", result.Tables[0])
		check(err)
	})
}

func prepareSide(roads int) int { return int(math.Ceil(math.Sqrt(float64(roads) / 2))) }

func prepareFrame(name string, g *frame.Geometry) *frame.Frame {
	ids := make([]float64, g.Len())
	for i := range ids {
		ids[i] = float64(i + 1)
	}
	f := frame.New(name, frame.NumberColumn("id", ids))
	f.Geometry, g.CRS = g, "EPSG:5070"
	return f
}

// prepareRoads wind, with 11 vertices each, between the junctions of an uneven square network. One
// in five is a dead end.
func prepareRoads(count int) *frame.Frame {
	g, side, random := frame.NewShapes(frame.Lines), prepareSide(count), rng.New(1, "bench roads", 0)
	junction := func(i, j int) (x, y float64) {
		r := rng.New(uint64(i), "junction", j)
		return prepareBlock * (float64(i) + 0.4*r.Float64()), 2e6 + prepareBlock*(float64(j)+0.4*r.Float64())
	}
	for k := range count {
		i, j := k/2%side, k/2/side
		ax, ay := junction(i, j)
		bx, by := junction(i+k%2, j+1-k%2)
		if random.IntN(5) == 0 {
			bx, by = ax+0.6*(bx-ax), ay+0.6*(by-ay)
		}
		g.Add(ax, ay)
		for t := 0.1; t < 0.95; t += 0.1 {
			g.Add(ax+t*(bx-ax)+10*random.NormFloat64(), ay+t*(by-ay)+10*random.NormFloat64())
		}
		g.Add(bx, by)
		g.EndPart()
		g.EndFeature()
	}
	return prepareFrame("roads", g)
}

// prepareBoundary is a ragged outline round some half of the roads.
func prepareBoundary(roads int) *frame.Frame {
	g, half := frame.NewShapes(frame.Polygons), float64(prepareSide(roads))*prepareBlock/2
	for k := range prepareVertices {
		angle := 2 * math.Pi * float64(k%(prepareVertices-1)) / (prepareVertices - 1)
		radius := half * (0.85 + 0.1*math.Sin(7*angle) + 0.03*math.Sin(61*angle) + 0.005*math.Sin(997*angle))
		g.Add(half+radius*math.Cos(angle), 2e6+half+radius*math.Sin(angle))
	}
	g.EndPart()
	g.EndFeature()
	return prepareFrame("boundary", g)
}
