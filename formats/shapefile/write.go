package shapefile

import (
	"math"

	"quadrat/compute/crs"
	"quadrat/compute/frame"
	"quadrat/formats/internal/shape"
	"quadrat/internal/geometry/globe"
)

// planeSystem is the .prj of coordinates that have no known place on the Earth.
const planeSystem = `LOCAL_CS["Unknown system: plane coordinates with no longitude and latitude",UNIT["unknown",1.0]]`

// Write returns the parts of a shapefile in the frame's own coordinates.
func Write(f *frame.Frame) (files Files, err error) {
	if err := shape.Required(f); err != nil {
		return files, err
	}
	files.PRJ, files.CPG = []byte(planeSystem), []byte("UTF-8")
	g := f.Geometry
	if g.ForeignCRS != "" {
		files.PRJ = []byte(shape.ForeignWKT(g.ForeignCRS))
	}
	if g.CRS != "" {
		system, err := crs.Parse(g.CRS)
		if err != nil {
			return files, err
		}
		files.PRJ = []byte(system.WKT())
		if system.IsGeographic() && globe.Crosses(g) {
			g = globe.Cut(g)
		}
	}
	files.SHP, files.SHX = writeShapes(g)
	files.DBF, files.Names, err = writeTable(f)
	return files, err
}

var shapeTypes = [...]uint32{frame.Points: pointShape, frame.Lines: lineShape, frame.Polygons: areaShape}

func writeShapes(g *frame.Geometry) (shp, shx []byte) {
	const recordHeader, shapeHeader = 8, 44
	shp = make([]byte, headerLength, headerLength+(recordHeader+shapeHeader)*g.Len()+4*len(g.Parts)+16*len(g.X))
	shx = make([]byte, headerLength)
	for i := range g.Len() {
		start := len(shp)
		shp = appendShape(big.AppendUint32(big.AppendUint32(shp, uint32(i+1)), 0), g, i)
		length := uint32(len(shp)-start-recordHeader) / 2
		big.PutUint32(shp[start+4:], length)
		shx = big.AppendUint32(big.AppendUint32(shx, uint32(start/2)), length)
	}
	for _, file := range [][]byte{shp, shx} {
		const version = 1000
		big.PutUint32(file, fileCode)
		big.PutUint32(file[24:], uint32(len(file)/2))
		little.PutUint32(file[28:], version)
		little.PutUint32(file[32:], shapeTypes[g.Kind])
		if box := g.Bounds(); box.MinX <= box.MaxX {
			copy(file[36:], appendFloats(nil, box.MinX, box.MinY, box.MaxX, box.MaxY))
		}
	}
	return shp, shx
}

func appendFloats(out []byte, values ...float64) []byte {
	for _, v := range values {
		out = little.AppendUint64(out, math.Float64bits(v))
	}
	return out
}

func appendShape(out []byte, g *frame.Geometry, i int) []byte {
	if g.IsEmpty(i) {
		return little.AppendUint32(out, nullShape)
	}
	out = little.AppendUint32(out, shapeTypes[g.Kind])
	if g.Kind == frame.Points {
		return appendFloats(out, g.X[i], g.Y[i])
	}
	first, end := g.PartsOf(i)
	from, to := g.Parts[first], g.Parts[end]
	box := frame.BoxOf(g.X[from:to], g.Y[from:to])
	out = appendFloats(out, box.MinX, box.MinY, box.MaxX, box.MaxY)
	out = little.AppendUint32(little.AppendUint32(out, uint32(end-first)), uint32(to-from))
	for p := first; p < end; p++ {
		out = little.AppendUint32(out, uint32(g.Parts[p]-from))
	}
	for p := first; p < end; p++ {
		x, y := g.Part(p)
		for k := range x {
			if g.Kind == frame.Polygons {
				k = len(x) - 1 - k // A shapefile's shells run clockwise.
			}
			out = appendFloats(out, x[k], y[k])
		}
	}
	return out
}
