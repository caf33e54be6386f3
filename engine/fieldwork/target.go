package fieldwork

import (
	"slices"

	"quadrat/compute/adjust"
	"quadrat/compute/estimate"
	"quadrat/compute/spatial"
	"quadrat/internal/base/slice"
)

// sampledRows lists the sites of the file to estimate from.
func (a *adjustment) sampledRows() []int {
	return slices.DeleteFunc(slice.Sequence(a.Len()), func(i int) bool { return !a.counts(i) })
}

// target describes the evaluated sites that the file to estimate from leaves out, and returns their rows in the
// same order. Each goes with a sampled site of its stratum that is near it, so that a part of the file keeps its
// own. A stratum with no sampled site adds nothing to an estimate, so its sites are not needed.
func (a *adjustment) target() (target estimate.Target, omitted []int) {
	x, y := a.places()
	beside := make([][]int, a.Len())
	for _, rows := range a.stratum.Groups() {
		others := slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return !a.isOmitted(i) })
		carriers := slices.DeleteFunc(rows, func(i int) bool { return !a.counts(i) || a.Final[i] == 0 })
		if len(carriers) > 0 {
			handOut(others, carriers, x, y, beside)
		}
	}
	sampled := a.sampledRows()
	for k, carrier := range sampled {
		for _, i := range beside[carrier] {
			omitted = append(omitted, i)
			target.Omitted = append(target.Omitted, estimate.Omitted{
				Beside: k, DX: x[i] - x[carrier], DY: y[i] - y[carrier], Weight: a.Framed[i] / a.Final[carrier],
				NoAccess: a.statuses[i] == adjust.NoAccess, Group: a.Group[i], Class: a.Class[i],
			})
		}
	}
	if a.unscaled() {
		return target, omitted
	}
	if a.sizeIsKnown || a.hasEqualWeights() {
		target.Group = slice.Take(a.Group, sampled)
	}
	if a.count(adjust.NoAccess) > 0 {
		target.Class = slice.Take(a.Class, sampled)
	}
	return target, omitted
}

// isOmitted tells the sites whose part of the frame no sampled site took over whole, as a neighbour does. Where
// response rates are of counts, those with no access have no weight to show.
func (a *adjustment) isOmitted(i int) bool {
	if a.Framed[i] == 0 || a.survey.Sites[i].ByHand {
		return false
	}
	return a.statuses[i] == adjust.NonTarget ||
		a.statuses[i] == adjust.NoAccess && !a.unscaled() && !slices.ContainsFunc(a.survey.Near[i], a.counts)
}

// places has every site's coordinates, or zeros unless all that were evaluated have them.
func (a *adjustment) places() (x, y []float64) {
	placeless := func(i int) bool { return a.statuses[i] != adjust.NotEvaluated && a.Plane.IsEmpty(i) }
	if a.Plane == nil || slices.ContainsFunc(slice.Sequence(a.Len()), placeless) {
		return make([]float64, a.Len()), make([]float64, a.Len())
	}
	centroids := a.Plane.Centroids()
	return centroids.X, centroids.Y
}

// omittedPerSite keeps a row's list within the 254 characters of a shapefile's text.
const omittedPerSite = 5

// handOut adds each of the others to the list beside the nearest carrier that has room, or else beside any.
func handOut(others, carriers []int, x, y []float64, beside [][]int) {
	const searched = 16
	room := max(omittedPerSite, 1+len(others)/len(carriers))
	hasRoom := func(k int) bool { return len(beside[carriers[k]]) < room }
	tree := spatial.NewTree(slice.Take(x, carriers), slice.Take(y, carriers))
	var near []spatial.Neighbour
	firstWithRoom := 0
	for _, i := range others {
		for !hasRoom(firstWithRoom) {
			firstWithRoom++
		}
		chosen := firstWithRoom
		near = tree.Nearest(x[i], y[i], min(searched, len(carriers)), near)
		if at := slices.IndexFunc(near, func(n spatial.Neighbour) bool { return hasRoom(n.Row) }); at >= 0 {
			chosen = near[at].Row
		}
		beside[carriers[chosen]] = append(beside[carriers[chosen]], i)
	}
}
