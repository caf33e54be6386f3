package estimate

import (
	"math"
	"slices"
)

// Agreement compares a map's classes with the reference classes at the sites of a domain (Stehman 2014).
// Both are codes from 0, one for every site of the survey.
type Agreement struct {
	Domain            *Domain
	Mapped, Reference []int32
}

func inClass(codes []int32, class int32) []float64 {
	in := make([]float64, len(codes))
	for i, code := range codes {
		if code == class {
			in[i] = 1
		}
	}
	return in
}

// Area is how much of the domain is truly in the class.
func (a Agreement) Area(class int32) Share {
	d, in := a.Domain, inClass(a.Reference, class)
	share := d.Share(in)
	room := d.unseen(d.sites, in).scaled(1 / d.size)
	share.Proportion = d.withRoom(share.Proportion, room).cut(0, 1)
	share.Units = d.withRoom(share.Units, room.scaled(d.size)).cut(0, max(d.size, share.Units.Upper))
	return share
}

// Overall is the share of the domain that is mapped correctly.
func (a Agreement) Overall() Interval {
	correct := make([]float64, len(a.Mapped))
	for i, class := range a.Mapped {
		if class == a.Reference[i] {
			correct[i] = 1
		}
	}
	return a.Domain.proportionWithRoom(correct)
}

// User is the share of what is mapped as the class that truly is. It reports false without such sites.
func (a Agreement) User(class int32) (Interval, bool) {
	mapped, _ := a.split(a.Mapped, class)
	if mapped == nil {
		return Interval{}, false
	}
	return a.part(mapped).proportionWithRoom(inClass(a.Reference, class)), true
}

// Producer is the share of what is truly the class that is mapped so. It reports false without such sites.
func (a Agreement) Producer(class int32) (Interval, bool) {
	truly, _ := a.split(a.Reference, class)
	if truly == nil {
		return Interval{}, false
	}
	d, in := a.part(truly), inClass(a.Reference, class)
	v := d.Proportion(inClass(a.Mapped, class))
	// It is found/(found + omitted), and either area may be more or less than the sites show.
	mapped, others := a.split(a.Mapped, class)
	found, omitted, p := a.Domain.unseen(mapped, in), a.Domain.unseen(others, in), v.Estimate
	below := max(p*omitted.above/(d.size+omitted.above), (1-p)*found.below/d.size)
	above := max(p*omitted.below/d.size, (1-p)*found.above/(d.size+found.above))
	return d.withRoom(v, room{below, above}).cut(0, 1), true
}

// split sorts the domain's sites into those with the code and the others.
func (a Agreement) split(codes []int32, class int32) (with, without []int) {
	for _, i := range a.Domain.sites {
		if codes[i] == class {
			with = append(with, i)
		} else {
			without = append(without, i)
		}
	}
	return with, without
}

// part is the sites of one class. With only one of them, an accuracy's standard error and bounds are NaN.
func (a Agreement) part(sites []int) *Domain {
	d := a.Domain.estimator.Domain(a.Domain.label, sites)
	d.quiet = true
	return d
}

func (d *Domain) proportionWithRoom(in []float64) Interval {
	return d.withRoom(d.Proportion(in), d.unseen(d.sites, in).scaled(1/d.size)).cut(0, 1)
}

// room is how much further than its standard error shows an estimate may be out, on each side.
type room struct{ below, above float64 }

func (r room) scaled(factor float64) room { return room{r.below * factor, r.above * factor} }

// unseen is the room in the extent where in is 1, among these sites. A stratum in which no site or
// every site is in the class adds nothing to the variance, although 100 such sites are as one would
// expect of a share of 1%. So each stratum's score interval is set against its normal one, and the room
// is the greatest excess, in quadrature. Several pure strata hide little more than the heaviest alone.
func (d *Domain) unseen(sites []int, in []float64) (r room) {
	s, z := d.estimator.survey, d.estimator.normal
	for _, h := range s.strata {
		var size, inside, squares float64
		for _, i := range h.sites {
			if _, among := slices.BinarySearch(sites, i); among {
				size, inside, squares = size+d.weight[i], inside+d.weight[i]*in[i], squares+d.weight[i]*d.weight[i]
			}
		}
		if size == 0 || h.fraction() == 1 {
			continue
		}
		p, n := inside/size, size*size/squares/(1-h.fraction())
		lower, upper := wilson(p, n, z)
		excess := func(reach float64) float64 { return size * math.Sqrt(max(0, reach*reach-z*z*p*(1-p)/n)) }
		r = room{max(r.below, excess(p-lower)), max(r.above, excess(upper-p))}
	}
	return r
}

// withRoom widens bounds that leave less than the room. The textbook's normal bounds stay, unless they
// have no width.
func (d *Domain) withRoom(v Interval, r room) Interval {
	normal := d.estimator.normal * v.StdError
	if math.IsNaN(normal) || d.FollowsSpsurvey() && normal > 1e-9*(r.below+r.above) {
		return v
	}
	return v.between(min(v.Lower, v.Estimate-math.Hypot(normal, r.below)), max(v.Upper, v.Estimate+math.Hypot(normal, r.above)))
}
