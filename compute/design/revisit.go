package design

import "strconv"

// Panel is a set of sites that are visited together.
type Panel struct {
	Name string
	// Visited has an entry for each occasion.
	Visited []bool
}

// Always is the panel that is visited on every occasion.
func Always(occasions int) Panel {
	return newPanel("Annual", occasions, func(int) bool { return true })
}

// Alternating returns the panels of a serially alternating design: they take turns, so that each is
// visited once in a cycle.
func Alternating(cycle, occasions int) []Panel {
	panels := make([]Panel, cycle)
	for k := range panels {
		panels[k] = newPanel(panelName(k, cycle), occasions, func(t int) bool { return t%cycle == k })
	}
	return panels
}

// Rotating returns the panels of a rotating design: on each occasion one retires and a new one
// starts, to be visited stay times running. The first few are cut short so that every occasion has
// the same number of panels.
func Rotating(stay, occasions int) []Panel {
	panels := make([]Panel, occasions+stay-1)
	for k := range panels {
		panels[k] = newPanel(panelName(k, len(panels)), occasions, func(t int) bool { return t <= k && t > k-stay })
	}
	return panels
}

func newPanel(name string, occasions int, visited func(t int) bool) Panel {
	p := Panel{name, make([]bool, occasions)}
	for t := range p.Visited {
		p.Visited[t] = visited(t)
	}
	return p
}

// panelName is padded so that names sort in order.
func panelName(k, count int) string {
	number := strconv.Itoa(k + 1)
	for len(number) < len(strconv.Itoa(count)) {
		number = "0" + number
	}
	return "Panel-" + number
}
