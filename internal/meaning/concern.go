package meaning

import (
	"slices"
	"strings"

	"quadrat/internal/base/nameparts"
)

// The directions of concern of a measurement, and the answer that neither is one.
const (
	High      = "high"
	Low       = "low"
	NoConcern = "none"
)

// worstFirst are the classes that a report is usually about. "High" and "yes" need not be bad, but they are what
// a reader looks for, so they come last.
var worstFirst = strings.Split("very poor,very bad,bad,poor,most disturbed,severely degraded,degraded,impaired,"+
	"not supporting,non supporting,nonsupporting,unfavourable,unfavorable,unhealthy,hypereutrophic,eutrophic,"+
	"exceeds,exceeded,exceeds benchmark,above benchmark,above limit,not meeting,fail,fails,failed,failing,"+
	"polluted,contaminated,infected,infested,diseased,damaged,disturbed,eroded,dead,severe,heavy,dense,bloom,"+
	"positive,detected,present,yes,y,true,1,very high,high,much,many,lots,abundant,some", ",")

// firstNeutral is the first of worstFirst that is not bad in itself.
const firstNeutral = "heavy"

var (
	bestClasses = strings.Split("excellent,very good,good,least disturbed,reference,supporting,fully supporting,"+
		"favourable,favorable,healthy,pass,passes,passed,meeting", ",")
	unassessedClasses = strings.Split("not assessed,unassessed,not evaluated,unevaluated,not sampled,unsampled,"+
		"not measured,not recorded,not determined,undetermined,not rated,unrated,not applicable,not available,"+
		"no data,nodata,missing,missing data,insufficient data,unknown,not known,unclassified,na,n a,no access", ",")
)

// plainClass writes "Not_Assessed", "NotAssessed" and "3 - not assessed" alike.
func plainClass(class string) string {
	words := nameparts.Words(class)
	if len(words) > 1 && strings.Trim(words[0], "0123456789") == "" {
		words = words[1:]
	}
	return strings.Join(words, " ")
}

// Unassessed reports whether a class only says that a site has no result, as "Not Assessed" does.
func Unassessed(class string) bool { return slices.Contains(unassessedClasses, plainClass(class)) }

// ClassOfConcern guesses which of a variable's classes a report is about. It is empty where none stands out.
func ClassOfConcern(classes []string) string {
	for _, worst := range worstFirst {
		if at := slices.IndexFunc(classes, func(class string) bool { return plainClass(class) == worst }); at >= 0 {
			return classes[at]
		}
	}
	return ""
}

// IsBad reports whether a class is bad in itself, as "Poor" is and "Present" is not.
func IsBad(class string) bool {
	return slices.Contains(worstFirst[:slices.Index(worstFirst, firstNeutral)], plainClass(class))
}

// IsGood reports whether a class is good in itself.
func IsGood(class string) bool { return slices.Contains(bestClasses, plainClass(class)) }

// The words of headings whose high or low values are a concern.
const (
	badWhenHigh = "tp ptl phosphorus phosphate ntl tn nitrate ammonia ammonium chla chlorophyll turbidity turb tss " +
		"mercury hg lead pb cadmium cd arsenic pcb pcbs pfas ecoli coli enterococci microcystin defoliation " +
		"erosion mortality"
	badWhenLow = "mmi bmmi ibi secchi oxygen"
)

// DirectionOfConcern guesses from its heading whether High or Low values of a measurement are the concern.
// It is empty where the heading does not tell.
func DirectionOfConcern(column string) string {
	for _, word := range nameparts.Words(column) {
		switch {
		case nameparts.Among(word, badWhenHigh):
			return High
		case nameparts.Among(word, badWhenLow):
			return Low
		}
	}
	return ""
}
