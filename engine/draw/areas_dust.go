package draw

import (
	"cmp"
	"math"
	"slices"

	"quadrat/compute/autocorrelation"
	"quadrat/compute/design"
	"quadrat/compute/dust"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/adjacency"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

func dustMethod(ctx *job.Context, p *Prepared, s *design.Stratum) (method design.Method, err error) {
	if err := p.refuseReplacements(s); err != nil {
		return nil, err
	}
	if p.areas == nil {
		p.areas = newAreaDraw(p.Len())
		if p.areas.spread, err = p.newSpread(ctx, nil); err != nil {
			return nil, err
		}
	}
	rows := p.unitsOf(s)
	return func(units design.Population, n int) (design.Sampler, error) {
		sampler, err := dust.New(units.Geometry, p.areas.spread.among(rows, units.Geometry), n, p.simulation(ctx))
		if err != nil {
			return nil, err
		}
		p.areas.include(rows, sampler.Inclusion)
		return sampler, nil
	}, nil
}

func extendDust(ctx *job.Context, p *Prepared, sites []design.Site, result *job.Result) []*frame.Column {
	p.areas.spread.report(result)
	return []*frame.Column{p.reportInclusion(ctx, sites, result)}
}

// spread is DUST's γ and its measure of distance.
type spread struct {
	zones levels
	dust.Zones
	// source names what γ was estimated from, or is nil when it was typed.
	source  say.Phrase
	byOrder bool
	// neighbours is nil when neither γ nor distance needs them.
	neighbours *adjacency.Map
}

// newSpread reads or estimates γ. Without a column for it, it uses the ranking, if there is one.
func (p *Prepared) newSpread(ctx *job.Context, ranked *ranking) (s *spread, err error) {
	o, shapes := p.options, *p.data
	if shapes.Frame, shapes.Plane = p.Frame, p.Geometry; p.Outlines != nil {
		shapes.Plane = p.Outlines
	}
	s = &spread{zones: levels{kind: "zone", names: []string{"All"}}}
	s.byOrder = o.Distance == "order" || o.Distance != "centroids" && shapes.Plane.Kind == frame.Polygons
	if o.Zone != "" {
		zone, err := adjacency.Zones(p.Frame, o.Zone, "zone")
		if err != nil {
			return nil, err
		}
		s.zones.column, s.zones.names, s.Of = zone.Name, zone.Levels, zone.Codes
	}
	var values []float64
	if o.Gamma != nil {
		err = s.readGamma(ctx, o)
	} else {
		s.source, values, err = p.gammaValues(ranked)
	}
	if err == nil && (s.byOrder || values != nil) {
		s.neighbours, err = o.Find(ctx, &shapes)
	}
	if err == nil && values != nil {
		err = s.estimateGamma(ctx, p.Frame, values)
	}
	return s, err
}

func (s *spread) readGamma(ctx *job.Context, o *Options) (err error) {
	if isNamed(o.Gamma) && o.Zone == "" {
		return problem.New("γ is given by zone, but no column gives the zones").For("zone").Fix("Choose the column of zones, or type one number.")
	}
	if s.Gamma, err = s.zones.numbers(o.Gamma, "gamma"); err != nil {
		return problem.From(err).Fix("Type a γ from 0 to 0.99, or one for each of " + words.Quoted(s.zones.names) + " as name=0.3. For negative autocorrelation type 0.")
	}
	for z, gamma := range s.Gamma {
		if math.IsNaN(gamma) {
			return problem.New("no γ is given for zone %q", s.zones.names[z]).For("gamma").Fix("Give every zone a γ; 0 draws it at random.")
		} else if gamma > dust.LargestGamma {
			return problem.New("γ is %v", gamma).For("gamma").Fix("Give a number from 0 to 0.99.")
		}
	}
	if o.GammaFrom != "" {
		ctx.Say(say.Warning("gamma-typed", "γ was typed, so it was not estimated from %q%s.", say.Column(o.GammaFrom),
			say.Set("gamma", "")))
	}
	return nil
}

func (p *Prepared) gammaValues(ranked *ranking) (source say.Phrase, values []float64, err error) {
	o := p.options
	if column := cmp.Or(o.GammaFrom, o.Aux); column != "" {
		name, values, err := adjacency.Ratio(p.Frame, column, "gamma-from", o.GammaSize, "gamma-size")
		return say.Column(name), values, err
	}
	if ranked != nil {
		return ranked.source, ranked.scores, nil
	}
	return nil, nil, problem.New("DUST needs to know how alike neighbours are (γ)").For("gamma-from").
		Fix("Choose a column with the same spatial pattern as what you will measure, or type γ.")
}

// estimateGamma takes Moran's I within each zone, kept between 0 and 0.99.
func (s *spread) estimateGamma(ctx *job.Context, f *frame.Frame, values []float64) error {
	rows, y, nb := adjacency.Observed(ctx, f, s.source.String(), values, s.neighbours.Neighbours)
	members := make([][]int, len(s.zones.names))
	for k, i := range rows {
		zone := int32(0)
		if s.Of != nil {
			zone = s.Of[i]
		}
		members[zone] = append(members[zone], k)
	}
	for z, units := range members {
		var where say.Phrase
		if s.Of != nil {
			where = say.F(" in zone %q", say.Class(s.zones.names[z]))
		}
		moran := autocorrelation.MoranI(slice.Take(y, units), nb.Among(units))
		switch {
		case math.IsNaN(moran):
			return problem.New("%s has no Moran's I%s, since it does not vary or no two neighbours have it", s.source, where).For("gamma-from").
				Fix("Choose another column, use larger zones, or type γ.")
		case moran <= 0:
			ctx.Say(say.Warning("neighbours-not-alike",
				"Neighbours are not alike in %s%s (Moran's I is %s), so DUST is simple random sampling there.",
				s.source, where, say.Fixed(moran, 2)))
		}
		s.Gamma = append(s.Gamma, min(max(moran, 0), dust.LargestGamma))
	}
	return nil
}

// among is the repulsion between the units of one stratum.
func (s *spread) among(rows []int, centres *frame.Geometry) *dust.Repulsion {
	zones := dust.Zones{Gamma: s.Gamma, Of: slice.Take(s.Of, rows)}
	if s.byOrder {
		return dust.ByOrder(s.neighbours.Among(rows), zones)
	}
	return dust.ByDistance(centres, zones)
}

func (s *spread) report(result *job.Result) {
	var gammas []say.Phrase
	for z, gamma := range s.Gamma {
		value := say.Digits(gamma, 3)
		if s.Of != nil {
			value = say.F("%s in %s", value, say.Class(s.zones.names[z]))
		}
		gammas = append(gammas, value)
	}
	sentence := say.F("DUST's γ was %s", say.List(gammas))
	if s.source != nil {
		sentence = say.F("%s, from Moran's I of %s", sentence, s.source)
	}
	distance := "between centroids, in mean nearest-neighbour spacings"
	if s.byOrder {
		distance = "as neighbour order"
	}
	result.Findings = append(result.Findings, say.Finding{Kind: "gamma"}.Said("%s.", sentence))
	result.Methods = append(result.Methods, sentence.String()+", and distance was measured "+distance+".")
	if s.neighbours != nil {
		result.Methods = append(result.Methods, "Neighbours were "+s.neighbours.Phrase+".")
	}
	if !slices.Contains(result.Citations, citeDust) {
		result.Citations = append(result.Citations, citeDust)
	}
	result.Tables = append(result.Tables, frame.New("gamma", frame.TextColumn("zone", s.zones.names), frame.NumberColumn("gamma", s.Gamma)))
}
