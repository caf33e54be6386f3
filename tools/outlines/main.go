// Outlines rewrites components/maps/outlines/borders.bin from the TopoJSON files of the npm packages
// world-atlas 2.0.2 and us-atlas 3.0.1:
//
//	go run ./tools/outlines countries-50m.json states-10m.json > components/maps/outlines/borders.bin
package main

import (
	"encoding/binary"
	"encoding/json"
	"log"
	"math"
	"os"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"

	"quadrat/components/maps/outlines"
)

// Tolerances of simplification, in degrees.
const (
	countryTolerance = 0.05
	stateTolerance   = 0.012
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: outlines COUNTRIES.json STATES.json")
	}
	var out []byte
	var last [2]int64
	for _, line := range append(read(os.Args[1], countryTolerance), read(os.Args[2], stateTolerance)...) {
		out = binary.AppendVarint(out, int64(len(line)))
		for _, vertex := range line {
			for axis, degrees := range vertex {
				steps := int64(math.Round(degrees * outlines.StepsPerDegree))
				out, last[axis] = binary.AppendVarint(out, steps-last[axis]), steps
			}
		}
	}
	if _, err := os.Stdout.Write(out); err != nil {
		log.Fatal(err)
	}
}

// read returns the topology's arcs, so that a border between two countries comes once.
func read(path string, tolerance float64) (lines []orb.LineString) {
	var topology struct {
		Transform struct{ Scale, Translate orb.Point }
		Arcs      []orb.LineString
	}
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, &topology)
	}
	if err != nil {
		log.Fatal(err)
	}
	for _, arc := range topology.Arcs {
		at := topology.Transform.Translate
		for i, step := range arc {
			at = orb.Point{at[0] + step[0]*topology.Transform.Scale[0], at[1] + step[1]*topology.Transform.Scale[1]}
			arc[i] = at
		}
		line := simplify.DouglasPeucker(tolerance).LineString(arc)
		if isSpeck := len(line) < 5 && line[0] == line[len(line)-1]; !isSpeck {
			lines = append(lines, line)
		}
	}
	return lines
}
