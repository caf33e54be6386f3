package maps

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/ui"
	"quadrat/compute/words"
	"quadrat/internal/base/later"
	"quadrat/internal/page/basemap"
)

// found is an answer to a search: where it is in the scene, and how wide a view shows it.
type found struct {
	name, detail string
	x, y, across float64
	// pinned answers are marked on the map.
	pinned bool
	score  float64
}

const mostFound = 6

// search looks for coordinates, the map's sites, and towns, lakes and regions. It asks no server.
func (sc *scene) search(text string, view viewport) []found {
	if text = strings.TrimSpace(text); text == "" {
		return nil
	}
	answers := sc.findSites(strings.ToLower(text))
	if sc.system != nil {
		if at, ok := parseDegrees(text); ok {
			name := degreesText(at[1], 1e-4, 1) + ", " + degreesText(at[0], 1e-4, 0)
			answers = sc.appendFound(answers, found{name: name, pinned: true}, at, 4_000)
		}
		answers = append(answers, sc.findPlaces(text, view)...)
	}
	return answers[:min(len(answers), mostFound)]
}

// appendFound adds an answer at a place in degrees, if the map can show it.
func (sc *scene) appendFound(answers []found, f found, at orb.Point, metres float64) []found {
	reach := sc.reach()
	if !reach.Contains(orb.Point{nearLongitude(at[0], reach.Center()[0]), at[1]}) {
		return answers
	}
	f.x, f.y = sc.system.FromWGS84(at[0], at[1])
	f.across = metres * sc.groundScale(viewport{y: f.y, scale: 1})
	return append(answers, f)
}

func (sc *scene) findSites(text string) (answers []found) {
	for _, layer := range sc.layers {
		names := layer.names()
		for i := 0; names != nil && i < names.Len() && len(answers) < mostFound; i++ {
			if strings.Contains(strings.ToLower(names.Text(i)), text) && !math.IsNaN(layer.shapes.X[i]) {
				answers = append(answers, found{name: names.Text(i), detail: "Site", pinned: true,
					x: layer.shapes.X[i], y: layer.shapes.Y[i], across: max(sc.bounds.Width(), sc.bounds.Height(), 1) / 12})
			}
		}
	}
	return answers
}

// parseDegrees reads "38.57, -109.55" or "38.57 N 109.55 W". Latitude is first, as maps and GPS units
// give it, unless the letters or the sizes say otherwise.
func parseDegrees(text string) (at orb.Point, ok bool) {
	text = strings.NewReplacer(",", " ", ";", " ", "°", " ", "−", "-", "N", " N ", "S", " S ", "E", " E ", "W", " W ").
		Replace(strings.ToUpper(text))
	var numbers []float64
	letters := ""
	for field := range strings.FieldsSeq(text) {
		if number, err := strconv.ParseFloat(field, 64); err == nil {
			numbers = append(numbers, number)
		} else {
			letters += field
		}
	}
	if len(numbers) != 2 || !slices.Contains([]string{"", "NE", "NW", "SE", "SW", "EN", "WN", "ES", "WS"}, letters) {
		return at, false
	}
	for k, letter := range letters {
		if letter == 'S' || letter == 'W' {
			numbers[k] = -math.Abs(numbers[k])
		}
	}
	if at = (orb.Point{numbers[1], numbers[0]}); math.Abs(numbers[0]) > 90 || strings.IndexAny(letters, "EW") == 0 {
		at = orb.Point{numbers[0], numbers[1]}
	}
	return at, math.Abs(at[0]) <= 180 && math.Abs(at[1]) <= 90
}

// folded is a name as people type it: in lower case, without accents or punctuation.
func folded(name string) string {
	const accented, plain = "àáâãäåāăąçćčďđèéêëēėęěğìíîïīıłľñńňòóôõöøōőřśšşșţțťùúûüūůűýÿźżž",
		"aaaaaaaaacccddeeeeeeeegiiiiiillnnnoooooooorsssstttuuuuuuuyyzzz"
	return strings.Map(func(r rune) rune {
		switch r = unicode.ToLower(r); {
		case r > unicode.MaxASCII && strings.ContainsRune(accented, r):
			return rune(plain[slices.Index([]rune(accented), r)])
		case r == '-' || r == ',':
			return ' '
		case r == ' ' || unicode.IsLetter(r) || unicode.IsDigit(r):
			return r
		}
		return -1
	}, name)
}

// entry is something that can be searched for.
type entry struct {
	name, region string
	// key and regionKey are folded, with a space before every word.
	key, regionKey string
	box            orb.Bound
	size           float64
}

// gazetteer lists the places, and each province and country as the box round its places.
var gazetteer = sync.OnceValue(func() (entries []entry) {
	const regionSize = 30
	regions, keys := map[string]int{}, map[string]string{}
	for _, place := range basemap.Places() {
		if keys[place.Region] == "" {
			keys[place.Region] = " " + folded(place.Region)
		}
		entries = append(entries, entry{place.Name, place.Region, " " + folded(place.Name), keys[place.Region],
			place.At.Bound(), float64(cmp.Or(place.Size, 14))})
		for name := place.Region; name != ""; _, name, _ = strings.Cut(name, ", ") {
			if _, known := regions[name]; !known {
				own, country, _ := strings.Cut(name, ", ")
				regions[name] = len(entries)
				entries = append(entries, entry{own, country, " " + folded(own), " " + folded(country), place.At.Bound(), regionSize})
			}
			box := &entries[regions[name]].box
			*box = box.Extend(orb.Point{nearLongitude(place.At[0], box.Center()[0]), place.At[1]})
		}
	}
	return entries
})

// match rates how well the words name the entry. The last of them may name its region instead.
func (e entry) match(typed []string) float64 {
	if !strings.Contains(e.key, typed[0]) {
		return 0
	}
	for cut := len(typed); cut > 0; cut-- {
		name := " " + strings.Join(typed[:cut], " ")
		if slices.ContainsFunc(typed[cut:], func(word string) bool { return !strings.Contains(e.regionKey, " "+word) }) {
			break
		}
		switch {
		case e.key == name:
			return 40
		case strings.HasPrefix(e.key, name):
			return 25
		case strings.Contains(e.key, name):
			return 20
		}
	}
	return 0
}

// findPlaces ranks by how well the name fits, how large the place is and how near to the view.
func (sc *scene) findPlaces(text string, view viewport) (answers []found) {
	typed := strings.Fields(folded(text))
	if len(typed) == 0 || len(text) < 2 || !later.Arrived() {
		return nil
	}
	lon, lat := sc.system.ToWGS84(view.x, view.y)
	viewMetres := view.width / sc.groundScale(view)
	for _, e := range gazetteer() {
		if fit := e.match(typed); fit > 0 {
			views := geo.DistanceHaversine(orb.Point{lon, lat}, e.box.Center()) / viewMetres
			f := found{name: e.name, detail: e.region, score: fit + e.size - 2*math.Log2(1+views), pinned: e.box.Min == e.box.Max}
			answers = sc.appendFound(answers, f, e.box.Center(), max(65_000, 1.3*geo.BoundHeight(e.box), 1.3*geo.BoundWidth(e.box)))
		}
	}
	slices.SortStableFunc(answers, func(a, b found) int { return cmp.Compare(b.score, a.score) })
	return answers
}

// whereabouts reads "12 km NE of Moab, Utah", for a view too close to show any town.
func (w window) whereabouts() string {
	lon, lat := w.system.ToWGS84(w.view.x, w.view.y)
	here, cos := orb.Point{lon, lat}, math.Cos(lat*math.Pi/180)
	var town basemap.Place
	least := math.Inf(1)
	for _, place := range basemap.Places() {
		if north := place.At[1] - lat; north*north < least && place.Size > 0 {
			if east := cos * math.Remainder(place.At[0]-lon, 360); north*north+east*east < least {
				town, least = place, north*north+east*east
			}
		}
	}
	region, _, _ := strings.Cut(town.Region, ", ")
	name, km := town.Name+", "+region, geo.DistanceHaversine(town.At, here)/1000
	if km < 3 {
		return "Near " + name
	}
	side := int(math.Round(geo.Bearing(town.At, here)/45)+8) % 8
	return words.Fixed(km, 0) + " km " + [8]string{"N", "NE", "E", "SE", "S", "SW", "W", "NW"}[side] + " of " + name
}

// searchBox lists its answers as the user types, and Enter goes to the first.
func (s *State) searchBox(sc *scene) ui.Node {
	hint := "Find a place or site"
	if sc.system == nil {
		if hint = "Find a site"; !slices.ContainsFunc(sc.layers, func(p *placed) bool { return p.names() != nil }) {
			return nil
		}
	}
	var answers []found
	if s.answers != nil {
		answers = *s.answers
	}
	goTo := func(f found) {
		view := s.viewOf(sc)
		s.moved = &viewport{x: f.x, y: f.y, scale: min(view.width, view.height) / f.across}
		s.sought, s.answers, s.searches, s.pin = "", nil, s.searches+1, f
	}
	return h.Form(h.Class("search"), h.Role("search"), h.Aria("label", "Search the map"), ui.On("submit", func(ui.Event) {
		// Enter may follow the last key before the page is drawn again.
		if s.answers != nil && len(*s.answers) > 0 {
			goTo((*s.answers)[0])
		}
	}),
		h.Input(h.Type("search"), h.Value(s.sought), h.AutoComplete("off"), h.Placeholder(hint), h.Aria("label", hint),
			h.Data("key", strconv.Itoa(s.searches)), ui.On("input", func(e ui.Event) {
				s.sought, s.answers, s.pin = e.Value, new(sc.search(e.Value, s.viewOf(sc))), found{}
			})),
		g.If(len(strings.TrimSpace(s.sought)) > 1, h.Div(h.Class("answers"),
			g.If(len(answers) == 0, ui.Hint("Nothing near this map has that name. Try a larger town, or 38.57, -109.55.")),
			g.Map(answers, func(f found) ui.Node {
				return h.Button(h.Type("button"), ui.OnClick(func() { goTo(f) }), g.Text(f.name+" "), h.Span(h.Class("hint"), g.Text(f.detail)))
			}))))
}
