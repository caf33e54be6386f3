// Package adjust turns design weights into analysis weights once fieldwork has shown which sites
// were sampled, and checks that replacement sites were used in order.
package adjust

// Status is what became of a site.
type Status uint8

// The statuses. All but NotEvaluated count as evaluated.
const (
	// NotEvaluated is a site that nobody looked into. It is treated as never drawn.
	NotEvaluated Status = iota
	// Sampled is a site that was measured.
	Sampled
	// NonTarget is a site that is in the frame by mistake, such as a lake that is dry.
	NonTarget
	// NoAccess is a site of the target population that could not be measured.
	NoAccess
)

// String is the status as users read it.
func (s Status) String() string {
	return [...]string{"Not evaluated", "Sampled", "Non-target", "No access"}[s]
}

// Group is what an adjustment did to one category or class of sites.
type Group struct {
	// Name is set by Survey.Weigh.
	Name string
	// Carriers is how many sites keep a weight, and Carried the sum of their weights beforehand.
	Carriers int
	Carried  float64
	// Size is what their weights sum to afterwards. Without carriers it is left unrepresented.
	Size float64
}

// Factor is what the carriers' weights were multiplied by, or 0 when there are none.
func (g Group) Factor() float64 {
	if g.Carriers == 0 {
		return 0
	}
	return g.Size / g.Carried
}

// ToFrame scales the weights of the evaluated sites so that they sum to sizes[c] in each category c.
// Sites that were not evaluated get 0.
func ToFrame(weights []float64, statuses []Status, category []int32, sizes []float64) ([]float64, []Group) {
	return spread(weights, category, sizes, func(i int) bool { return statuses[i] != NotEvaluated })
}

// ForNonResponse moves the weight of each NoAccess site to the Sampled sites of its class, in
// proportion to their weights. It assumes that within a class access is unrelated to what is
// measured. Only Sampled sites keep a weight, and only they and NoAccess sites need a class.
func ForNonResponse(weights []float64, statuses []Status, class []int32, classes int) ([]float64, []Group) {
	sizes := make([]float64, classes)
	for i, status := range statuses {
		if status == Sampled || status == NoAccess {
			sizes[class[i]] += weights[i]
		}
	}
	return spread(weights, class, sizes, func(i int) bool { return statuses[i] == Sampled })
}

func spread(weights []float64, group []int32, sizes []float64, carries func(i int) bool) ([]float64, []Group) {
	groups := make([]Group, len(sizes))
	for g, size := range sizes {
		groups[g].Size = size
	}
	for i, w := range weights {
		if carries(i) {
			groups[group[i]].Carriers++
			groups[group[i]].Carried += w
		}
	}
	adjusted := make([]float64, len(weights))
	for i, w := range weights {
		if carries(i) {
			adjusted[i] = w * groups[group[i]].Factor()
		}
	}
	return adjusted, groups
}
