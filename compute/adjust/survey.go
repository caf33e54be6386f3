package adjust

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/design"
)

// Site is what a sites file, and then fieldwork, say of one site.
type Site struct {
	Use    design.Use
	Status Status
	// Weight is as drawn. Step is what each evaluated replacement adds to its reciprocal, or NaN when
	// that is the same share of it as one base site has.
	Weight, Step float64
	// ByHand marks a site that stands only for itself.
	ByHand bool
	// Scattered marks a legacy site that was not part of a spatially balanced sample.
	Scattered bool
	// Resting marks a site of a panel that was not due for a visit.
	Resting bool
	Stratum int
	// Category is "" unless probabilities differed by category. CategorySize is its size within the
	// stratum, or 0 when that is not known.
	Category     string
	CategorySize float64
}

// Frame is one stratum as it was drawn.
type Frame struct {
	// Name must not be empty.
	Name string
	// Size is its count, length or area, and Planned the base and legacy sites that shared it. Where
	// either is 0, the sites at hand give it.
	Size    float64
	Planned int
}

// Survey is a sample and its fieldwork. The commands and Compare's rehearsals both weigh it here.
type Survey struct {
	Sites  []Site
	Strata []Frame
	// Finite says that weights count units, so that none is below 1.
	Finite bool
	// BySize says that probabilities follow a size. Scaling such weights to the frame, or taking
	// response rates from them, would let the few smallest units decide every total.
	BySize bool
	// Groups, unless nil, names for each site the group whose weights must add up to its size in Sizes.
	Groups []string
	Sizes  map[string]float64
	// Classes, unless nil, names each site's non-response class.
	Classes []string
	// Near gives, for a planned site, its nearest replacements.
	Near map[int][]int
	// Clusters, unless nil, makes it a two-stage survey.
	Clusters Clusters
}

// Weights is a survey's weights after each of the two steps.
type Weights struct {
	// Framed weights of the evaluated sites stand for the frame, and Final weights of the sampled
	// sites for the target population. Other sites have 0.
	Framed, Final []float64
	// Groups and Classes are what each step did, in order of name, and Group is each site's group.
	Groups, Classes []Group
	Group           []int32
	// Class is each site's non-response class.
	Class []int32
	// Clusters has the final weight of each cluster of a two-stage survey.
	Clusters []float64
}

// Weigh gives the evaluated sites their true weights, scales those to the frame, and passes on the
// weight of sites with no access: to their sampled neighbours, or else to their class.
func (s Survey) Weigh() Weights {
	if s.Clusters != nil {
		return s.weighStages()
	}
	planned, heirs := s.withoutNeighbours()
	w := planned.weigh()
	for origin, sites := range heirs {
		if handOver(w.Final, origin, sites); s.Sites[origin].Status == NotEvaluated {
			handOver(w.Framed, origin, sites)
		}
	}
	return w
}

func (s Survey) weigh() Weights {
	s.Strata = s.Completed()
	names, sizes := s.Groups, s.Sizes
	if names == nil {
		names, sizes = s.ownGroups()
	}
	var w Weights
	w.Group, w.Groups = numbered(names)
	w.Framed = s.toFrame(s.trueWeights(), w.Group, w.Groups, sizes)
	w.Class, w.Classes = numbered(s.classes(names))
	w.Final = s.forNonResponse(w.Framed, w.Class, w.Classes)
	return w
}

// LostShare is the share of the target sites evaluated that had no access.
func (s Survey) LostShare() float64 {
	var count [NoAccess + 1]float64
	for _, site := range s.Sites {
		if site.Use != design.Near {
			count[site.Status]++
		}
	}
	return count[NoAccess] / max(1, count[NoAccess]+count[Sampled])
}

// Completed is the strata with their sizes and planned sites filled in from the sites at hand.
func (s Survey) Completed() []Frame {
	counted := make([]Frame, len(s.Strata))
	for _, site := range s.Sites {
		if h := &counted[site.Stratum]; !site.Use.IsReplacement() {
			if h.Size += site.Weight; !site.ByHand {
				h.Planned++
			}
		}
	}
	for h, given := range s.Strata {
		counted[h] = Frame{given.Name, cmp.Or(given.Size, counted[h].Size), cmp.Or(given.Planned, counted[h].Planned)}
	}
	return counted
}

// trueWeights are the reciprocals of ip·b/n + k·step, where b of a stratum's n planned sites and k of its
// ordered replacements were evaluated. A nearest replacement of no known site counts as a planned one.
func (s Survey) trueWeights() []float64 {
	base, over := make([]float64, len(s.Strata)), make([]float64, len(s.Strata))
	for _, site := range s.Sites {
		switch {
		case site.Status == NotEvaluated || site.ByHand:
		case site.Use == design.Over:
			over[site.Stratum]++
		default:
			base[site.Stratum]++
		}
	}
	weights := make([]float64, len(s.Sites))
	for i, site := range s.Sites {
		h, planned := site.Stratum, float64(s.Strata[site.Stratum].Planned)
		switch {
		case site.Status == NotEvaluated:
		case site.ByHand || planned == 0:
			weights[i] = site.Weight
		case math.IsNaN(site.Step):
			weights[i] = site.Weight * planned / (base[h] + over[h])
		default:
			weights[i] = 1 / (base[h]/planned/site.Weight + float64(over[h]*site.Step))
		}
		if s.Finite && weights[i] > 0 {
			weights[i] = max(1, weights[i])
		}
	}
	return weights
}

// ownGroups are the categories of a stratum where the sites speak for all of them, and otherwise the
// stratum as a whole. A category whose sites were all passed over keeps its size to itself.
func (s Survey) ownGroups() (names []string, sizes map[string]float64) {
	type key struct {
		stratum  int
		category string
	}
	type tally struct {
		size, planned  float64
		due, evaluated bool
	}
	var keys []key
	tallies, planned := map[key]*tally{}, make([]float64, len(s.Strata))
	for _, site := range s.Sites {
		k := key{site.Stratum, site.Category}
		if tallies[k] == nil {
			tallies[k], keys = &tally{size: site.CategorySize}, append(keys, k)
		}
		t := tallies[k]
		if t.evaluated = t.evaluated || site.Status != NotEvaluated && !site.ByHand; !site.Use.IsReplacement() {
			t.planned, t.due = t.planned+site.Weight, t.due || !site.Resting && !site.ByHand
			planned[k.stratum] += site.Weight
		}
	}
	left, spoken, begun := make([]float64, len(s.Strata)), make([]float64, len(s.Strata)), make([]bool, len(s.Strata))
	for h, stratum := range s.Strata {
		left[h] = stratum.Size
	}
	for _, k := range keys {
		if t := tallies[k]; t.evaluated || t.due {
			spoken[k.stratum], begun[k.stratum] = spoken[k.stratum]+t.size, begun[k.stratum] || t.evaluated
		}
	}
	nameOf, sizes := map[key]string{}, map[string]float64{}
	for _, k := range keys {
		t, stratum := tallies[k], s.Strata[k.stratum]
		whole := spoken[k.stratum] >= stratum.Size*(1-1e-6)
		if nameOf[k] = stratum.Name; k.category != "" && begun[k.stratum] && (t.evaluated && whole || !t.evaluated && t.due) {
			if nameOf[k] = k.category; len(s.Strata) > 1 {
				nameOf[k] = stratum.Name + " / " + k.category
			}
			sizes[nameOf[k]] = cmp.Or(t.size, t.planned*stratum.Size/planned[k.stratum])
			left[k.stratum] -= sizes[nameOf[k]]
		}
	}
	for _, site := range s.Sites {
		name := nameOf[key{site.Stratum, site.Category}]
		if names = append(names, name); sizes[name] == 0 {
			sizes[name] = max(0, left[site.Stratum])
		}
	}
	return names, sizes
}

// numbered gives each name its place in sorted order, and "" none.
func numbered(names []string) (codes []int32, groups []Group) {
	distinct := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(names))), func(name string) bool { return name == "" })
	for _, name := range distinct {
		groups = append(groups, Group{Name: name})
	}
	for _, name := range names {
		at, _ := slices.BinarySearch(distinct, name)
		codes = append(codes, int32(at))
	}
	return codes, groups
}

// toFrame scales each group to its size. Sites that were sure to be drawn keep their weights.
func (s Survey) toFrame(weights []float64, group []int32, groups []Group, sizes map[string]float64) []float64 {
	fixed := func(i int) bool { return s.Sites[i].ByHand || s.Finite && weights[i] == 1 }
	kept, free := make([]float64, len(groups)), make([]float64, len(groups))
	for i, site := range s.Sites {
		if g := group[i]; site.Status != NotEvaluated {
			groups[g].Carriers, groups[g].Carried = groups[g].Carriers+1, groups[g].Carried+site.Weight
			if fixed(i) {
				kept[g] += weights[i]
			} else {
				free[g] += weights[i]
			}
		}
	}
	for g := range groups {
		if groups[g].Size = sizes[groups[g].Name]; s.BySize && s.Groups == nil && groups[g].Carriers > 0 {
			groups[g].Size = kept[g] + free[g]
		}
	}
	framed := slices.Clone(weights)
	for i, w := range weights {
		switch g := group[i]; {
		case w == 0:
		case free[g] == 0 || kept[g] >= groups[g].Size:
			framed[i] = w * groups[g].Size / (kept[g] + free[g])
		case !fixed(i):
			framed[i] = w * (groups[g].Size - kept[g]) / free[g]
		}
	}
	return framed
}

// classes keeps the weight of a site with no access within both its stratum and its group. Where no
// site is left there to carry it, the sums that must hold decide: the given groups', else the strata's.
func (s Survey) classes(groups []string) []string {
	if s.Classes != nil {
		return s.Classes
	}
	fine, coarse := slices.Clone(groups), slices.Clone(groups)
	sampled := map[string]bool{}
	for i, site := range s.Sites {
		if stratum := s.Strata[site.Stratum].Name; s.Groups == nil {
			coarse[i] = stratum
		} else if len(s.Strata) > 1 && stratum != groups[i] {
			fine[i] = stratum + " / " + groups[i]
		}
		sampled[fine[i]] = sampled[fine[i]] || site.Status == Sampled && !site.ByHand
	}
	merged := map[string]bool{}
	for i, site := range s.Sites {
		merged[coarse[i]] = merged[coarse[i]] || site.Status == NoAccess && !sampled[fine[i]]
	}
	for i := range fine {
		if merged[coarse[i]] {
			fine[i] = coarse[i]
		}
	}
	return fine
}

func (s Survey) forNonResponse(framed []float64, class []int32, classes []Group) []float64 {
	// A class's response rate is answered over asked: by weight, or under BySize by count.
	answered, asked := make([]float64, len(classes)), make([]float64, len(classes))
	for i, site := range s.Sites {
		share := framed[i]
		if s.BySize {
			share = 1
		}
		switch c := class[i]; {
		case site.Status == Sampled && !site.ByHand:
			answered[c], asked[c] = answered[c]+share, asked[c]+share
		case site.Status == NoAccess && (!site.ByHand || !s.BySize):
			asked[c] += share
		}
	}
	final := make([]float64, len(framed))
	for i, site := range s.Sites {
		switch c := class[i]; {
		case site.Status == Sampled:
			if final[i] = framed[i]; !site.ByHand {
				final[i] *= asked[c] / answered[c]
			}
			classes[c].Carriers, classes[c].Carried, classes[c].Size = classes[c].Carriers+1, classes[c].Carried+framed[i], classes[c].Size+final[i]
		case site.Status == NoAccess && answered[c] == 0:
			classes[c].Size += framed[i]
		}
	}
	return final
}
