package meaning

import (
	"slices"
	"strings"
)

// naturalOrder merges the usual scales, each from best to worst or from least to most.
var naturalOrder = strings.Split("excellent,very good,good,least disturbed,fully supporting,supporting,favourable,"+
	"favorable,healthy,pass,none,absent,no,not detected,oligotrophic,very low,low,few,little,slight,light,sparse,"+
	"mesotrophic,some,fair,moderate,medium,intermediate,moderately disturbed,partially supporting,common,eutrophic,"+
	"high,much,many,lots,dense,heavy,abundant,bloom,very high,severe,hypereutrophic,detected,present,yes,poor,"+
	"most disturbed,not supporting,unfavourable,unfavorable,unhealthy,fail,bad,very poor,very bad,dead", ",")

// ClassRank is a class's place on the usual scales, as in Good, Fair, Poor or none, some, dense. Classes that are
// Unassessed come last. It is -1 for any other.
func ClassRank(class string) int {
	if Unassessed(class) {
		return len(naturalOrder)
	}
	return slices.Index(naturalOrder, plainClass(class))
}
