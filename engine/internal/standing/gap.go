package standing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"quadrat/compute/frame"
	"quadrat/compute/rng"
	"quadrat/compute/spatial"
)

const (
	// neighbours is the k of Cuzick and Edwards's test.
	neighbours = 5
	// The test is at 1%: fewer than 10 of 999 relabellings may be as clustered as the survey.
	relabellings = 999
	mostAsHigh   = 9
	// mostSites keeps the test quick. Every second or third site of a larger survey shows a gap as well.
	mostSites = 2000
)

const together = "together"

var compass = [...]string{"east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east"}

// gap says where the unvisited sites lie together, or is "" if they are mixed among the visited ones.
func gap(places *frame.Geometry, visited, unvisited []int) string {
	if places == nil {
		return ""
	}
	places = places.Centroids()
	stride := 1 + (len(visited)+len(unvisited))/mostSites
	var x, y []float64
	var left []bool
	for k, i := range slices.Concat(visited, unvisited) {
		if k%stride == 0 && !places.IsEmpty(i) {
			x = append(x, places.X[i])
			y = append(y, places.Y[i])
			left = append(left, k >= len(visited))
		}
	}
	if !slices.Contains(left, false) || !slices.Contains(left, true) || !clustered(x, y, left) {
		return ""
	}
	return side(x, y, slices.Index(left, true))
}

// clustered is Cuzick and Edwards's (1990) test. It counts the marked sites among each marked site's nearest
// neighbours, and compares that with the counts when the marks are dealt out at random among the same sites.
func clustered(x, y []float64, marked []bool) bool {
	tree := spatial.NewTree(x, y)
	near := make([][]spatial.Neighbour, len(x))
	for i := range near {
		near[i] = tree.Nearest(x[i], y[i], min(neighbours+1, len(x)), nil)
	}
	joins := func(marked []bool) (count int) {
		for i, others := range near {
			for k := 0; marked[i] && k < len(others); k++ {
				if others[k].Row != i && marked[others[k].Row] {
					count++
				}
			}
		}
		return count
	}
	observed := joins(marked)
	dealt := slices.Clone(marked)
	random := rng.New(1, "unvisited", 0)
	asHigh := 0
	for k := 0; k < relabellings && asHigh <= mostAsHigh; k++ {
		random.Shuffle(len(dealt), func(i, j int) { dealt[i], dealt[j] = dealt[j], dealt[i] })
		if joins(dealt) >= observed {
			asHigh++
		}
	}
	return asHigh <= mostAsHigh
}

// side is the direction from the first sites to the others, if their centres are more than a standard deviation of
// all sites apart in it.
func side(x, y []float64, first int) string {
	east := stat.Mean(x[first:], nil) - stat.Mean(x[:first], nil)
	north := stat.Mean(y[first:], nil) - stat.Mean(y[:first], nil)
	angle := math.Atan2(north, east)
	along := make([]float64, len(x))
	for i := range along {
		along[i] = x[i]*math.Cos(angle) + y[i]*math.Sin(angle)
	}
	if math.Hypot(east, north) <= stat.StdDev(along, nil) {
		return together
	}
	return compass[(int(math.Round(angle/(math.Pi/4)))+len(compass))%len(compass)]
}
