package report

import (
	"fmt"
	"strings"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/formats/xlsx"
)

// mostCells bounds a sheet, since the workbook is written on the page's own thread.
const mostCells = 500_000

// workbook has a sheet for every table of the document's steps, as their own downloads give them, after
// a list of the sheets and before a key to their columns.
func (d *draft) workbook() ([]byte, error) {
	var contents, key frame.Builder
	var sheets []*frame.Frame
	explained := map[string]bool{}
	explain := func(name, meaning, unit string) {
		if !explained[name+"\n"+meaning] && (!strings.EqualFold(meaning, name) && meaning != "" || unit != "") {
			key.Row(frame.Text("Name", name), frame.Text("Meaning", meaning), frame.Text("Unit", unit))
		}
		explained[name+"\n"+meaning] = true
	}
	for _, variable := range d.v.Project().Variables {
		explain(variable.Name, variable.Label, variable.Unit)
	}
	for _, step := range d.stepsBut(func(s section) bool { return s.Hidden && !s.appendix }) {
		for _, table := range step.Result().Tables {
			if table.Len() == 0 || len(table.Columns) == 0 {
				continue
			}
			title := workbench.TableTitle(table.Name)
			// The number keeps apart names that Excel cuts short.
			name, remark := fmt.Sprint(len(sheets)+1, " ", strings.TrimSpace(title+" "+surveyName(step))), ""
			if changed := step.Behind(); changed != "" {
				remark = "Out of date: " + changed + " has changed."
			}
			if table.Len()*len(table.Columns) > mostCells {
				name, remark = "", "Too large for this workbook. Download it from its own screen."
			} else {
				sheets = append(sheets, frame.New(name, table.Columns...))
			}
			contents.Row(frame.Text("Sheet", name), frame.Text("Step", step.Title()), frame.Text("Table", title),
				frame.Int("Rows", table.Len()), frame.Text("Remark", remark))
			for _, column := range table.Names() {
				if table.Geometry != nil { // These hand back the user's own columns.
					explain(column, ui.FileColumnTitle(column), "")
				} else {
					explain(column, ui.ColumnTitle(table.Name, column), "")
				}
			}
		}
	}
	return xlsx.WriteAll(append(append([]*frame.Frame{contents.Frame("Contents")}, sheets...), key.Frame("Key"))...)
}
