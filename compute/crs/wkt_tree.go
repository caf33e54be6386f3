package crs

import (
	"math"
	"slices"
	"strings"

	"quadrat/compute/problem"
)

// node is KEYWORD[values and nodes]. Its methods accept nil, which stands for an absent node.
type node struct {
	keyword  string
	values   []string
	children []*node
}

// Real definitions nest 8 deep and run to a few thousand characters.
const (
	deepestWKT = 20
	longestWKT = 1 << 17
)

// readTree parses WKT's brackets, without regard to meaning.
func readTree(text string) (*node, error) {
	if len(text) > longestWKT {
		return nil, problem.New("the coordinate system's WKT is over %d characters long", longestWKT)
	}
	stack, word := []*node{{}}, ""
	for text != "" {
		top, size := stack[len(stack)-1], 1
		switch c := text[0]; c {
		case '"':
			word, size = quoted(text)
			top.values, word = append(top.values, word), ""
		case '[', '(':
			if len(stack) > deepestWKT {
				return nil, problem.New("the coordinate system's WKT nests over %d deep", deepestWKT)
			}
			child := &node{keyword: strings.ToUpper(word)}
			top.children, stack, word = append(top.children, child), append(stack, child), ""
		case ']', ')', ',':
			if word != "" {
				top.values, word = append(top.values, word), ""
			}
			if c != ',' && len(stack) == 2 {
				return top, nil // Esri's files may go on to a vertical system
			} else if c != ',' && len(stack) > 2 {
				stack = stack[:len(stack)-1]
			}
		default:
			if size = strings.IndexAny(text, `"[](),`); size < 0 {
				size = len(text)
			}
			word = strings.TrimSpace(text[:size])
		}
		text = text[size:]
	}
	return nil, problem.New("the coordinate system's WKT is cut short")
}

// quoted reads the string at the start of text, in which a doubled quote stands for one.
func quoted(text string) (value string, size int) {
	for i := 1; i < len(text); i++ {
		if strings.HasPrefix(text[i:], `""`) {
			i++
		} else if text[i] == '"' {
			return text[1:i], i + 1
		}
	}
	return "", len(text)
}

// all returns the children with one of the keywords.
func (n *node) all(keywords ...string) (found []*node) {
	if n == nil {
		return nil
	}
	for _, child := range n.children {
		if slices.Contains(keywords, child.keyword) {
			found = append(found, child)
		}
	}
	return found
}

func (n *node) child(keywords ...string) *node {
	if found := n.all(keywords...); found != nil {
		return found[0]
	}
	return nil
}

func (n *node) text(i int) string {
	if n == nil || i >= len(n.values) {
		return ""
	}
	return n.values[i]
}

// number is value i, or NaN.
func (n *node) number(i int) float64 {
	if v, ok := finite(n.text(i)); ok {
		return v
	}
	return math.NaN()
}

// code is the node's EPSG or Esri code, or 0.
func (n *node) code() int {
	id := n.child("AUTHORITY", "ID")
	if authority := strings.ToUpper(id.text(0)); authority != "EPSG" && authority != "ESRI" {
		return 0
	}
	return whole(id.text(1))
}

// unit is the size in metres or radians of the unit of a node or of its first axis.
func (n *node) unit(otherwise float64) float64 {
	for _, holder := range []*node{n, n.child("AXIS")} {
		if unit := holder.child("UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"); unit != nil {
			return exactUnit(unit.number(1))
		}
	}
	return otherwise
}

// exactUnit restores the digits that files round off the usual units.
func exactUnit(size float64) float64 {
	for _, exact := range []float64{radian, radian * degreesPerGrad, surveyFoot, foot} {
		if math.Abs(size/exact-1) < 5e-7 {
			return exact
		}
	}
	return size
}
