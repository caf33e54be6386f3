package prepare

import "strings"

// The reader's warnings about polygons begin so.
const tangleWarning, overlapWarning = "Polygons cross themselves", "Polygons overlap"

// rewordFaults keeps the readers from warning of harm that the step itself prevents.
func (r *request) rewordFaults(step string) {
	switch step {
	case "repair":
		r.Input.Reword = replacing("", tangleWarning, overlapWarning)
	case "inside", "outside", "attach":
		r.Input.Reword = replacing("", tangleWarning)
	}
	r.Inside.Reword = replacing("", tangleWarning, overlapWarning)
	r.Outside.Reword = r.Inside.Reword
	r.Attach.Reword = replacing(" in "+r.Attach.File.Name+". They were read as repaired: untangled, "+
		"and with shared ground given to the smaller.", tangleWarning, overlapWarning)
}

// replacing gives another ending, after their list of rows, to the warnings that begin in one of
// these ways. With no ending they are dropped.
func replacing(ending string, beginnings ...string) func(warning string) string {
	return func(warning string) string {
		for _, beginning := range beginnings {
			if fault, _, _ := strings.Cut(warning, ")"); strings.HasPrefix(warning, beginning) && ending != "" {
				return fault + ")" + ending
			} else if strings.HasPrefix(warning, beginning) {
				return ""
			}
		}
		return warning
	}
}
