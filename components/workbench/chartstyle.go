package workbench

import (
	"cmp"
	"slices"

	"quadrat/components/charts"
	"quadrat/components/svg"
)

// styledChart gives the classes in a chart their order and colours, and returns the chart's key.
func (l *labels) styledChart(chart charts.Chart) (styled charts.Chart, key string) {
	switch c := chart.(type) {
	case charts.Intervals:
		return l.styledIntervals(c), c.Key
	case charts.Plot:
		c.Series = arranged(c.Series, func(s charts.Series) (string, int) { return l.placeOf(s.Class) })
		var classes []charts.Class
		for _, s := range c.Series {
			classes = append(classes, s.Class)
		}
		for k, colour := range l.coloursOf(classes) {
			c.Series[k].Colour = cmp.Or(c.Series[k].Colour, colour)
		}
		return c, c.Key
	case charts.Shares:
		c.Bars = arranged(c.Bars, func(bar charts.Share) (string, int) {
			scope, rank := l.placeOf(bar.Class)
			return bar.Region.Name + "\n" + scope, rank
		})
		c.Bars = arranged(c.Bars, func(bar charts.Share) (string, int) {
			scope, rank := l.placeOf(bar.Region)
			return bar.Class.Column + "\n" + scope, rank
		})
		var classes []charts.Class
		for _, bar := range c.Bars {
			classes = append(classes, bar.Class)
		}
		for k, colour := range l.coloursOf(classes) {
			c.Bars[k].Colour = cmp.Or(c.Bars[k].Colour, colour)
		}
		return c, c.Key
	}
	return chart, ""
}

func (l *labels) styledIntervals(c charts.Intervals) charts.Intervals {
	c.Rows = arranged(c.Rows, func(row charts.Interval) (string, int) {
		scope, rank := l.placeOf(row.Class)
		return row.Group + "\n" + scope, rank
	})
	c.Rows = arranged(c.Rows, func(row charts.Interval) (string, int) { return l.placeOf(row.GroupClass) })
	classes := make([]charts.Class, len(c.Rows))
	for i, row := range c.Rows {
		switch row.Series {
		case row.Label:
			classes[i] = row.Class
		case "":
			c.Rows[i].Colour = cmp.Or(row.Colour, l.chosenColour(row.Class))
		}
	}
	for i, colour := range l.coloursOf(classes) {
		c.Rows[i].Colour = cmp.Or(c.Rows[i].Colour, colour)
	}
	return c
}

func (l *labels) placeOf(class charts.Class) (scope string, rank int) {
	return class.Within + "\n" + class.Column, rankOf(l.variableOf(class.Column), class.Name)
}

func (l *labels) chosenColour(class charts.Class) string {
	variable := l.variableOf(class.Column)
	if at := rankIn(variable, class.Name); at >= 0 {
		return variable.Categories[at].Colour
	}
	return ""
}

// coloursOf are the user's, or else those that the classes have on the maps. Classes too many for a colour each
// have none of their own, and what is no class gets "".
func (l *labels) coloursOf(classes []charts.Class) []string {
	names := map[string][]string{}
	var columns []string
	for _, class := range classes {
		if class.Name == "" || slices.Contains(names[class.Column], class.Name) {
			continue
		}
		if names[class.Column] == nil {
			columns = append(columns, class.Column)
		}
		names[class.Column] = append(names[class.Column], class.Name)
	}
	usual := map[string][]string{}
	for _, column := range columns {
		usual[column] = slices.Repeat([]string{svg.Slate}, len(names[column]))
		if len(names[column]) <= svg.Categories {
			usual[column] = l.app.visit.symbols.Colours(names[column])
		}
	}
	colours := make([]string, len(classes))
	for k, class := range classes {
		if at := slices.Index(names[class.Column], class.Name); at >= 0 {
			colours[k] = cmp.Or(l.chosenColour(class), usual[class.Column][at])
		}
	}
	return colours
}
