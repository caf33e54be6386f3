package programme

import (
	"cmp"
	"strings"

	"quadrat/compute/adjust"
	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/fieldwork"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
)

// places lists each site of a programme once, with the last that is known of it. The files are its surveys' sites and
// statuses, the oldest first. A site stands where the first file that has it says.
func (r *stackRequest) places(ctx *job.Context, files []*job.Dataset) (*job.Result, error) {
	rowOf := map[string]int{}
	var ids, statuses []string
	located := frame.NewPoints(nil, nil)
	for k, file := range files {
		column, err := fieldwork.IDColumn(file.Frame, "", job.InputFlag(k), r.ID)
		if err != nil {
			return nil, err
		}
		status := cmp.Or(fieldwork.StatusColumn(file.Frame), file.Find(sitefile.LastStatus))
		var own *frame.Geometry
		for i := range file.Len() {
			id := strings.TrimSpace(column.Text(i))
			if _, listed := rowOf[id]; !listed {
				if own == nil {
					if own, err = pointsAsIn(ctx, files[0], file); err != nil {
						return nil, err
					}
				}
				rowOf[id] = len(ids)
				ids = append(ids, id)
				statuses = append(statuses, "")
				located.Add(own.X[i], own.Y[i])
				located.CRS = own.CRS
			}
			if status == nil {
				continue
			}
			if known, _ := fieldwork.Recognise(status.Text(i)); known != adjust.NotEvaluated {
				statuses[rowOf[id]] = known.String()
			}
		}
	}
	table := &frame.Frame{Name: "stacked", Geometry: located, Columns: []*frame.Column{
		frame.TextColumn(sitefile.ID, ids), frame.NumberColumn(sitefile.X, located.X),
		frame.NumberColumn(sitefile.Y, located.Y), frame.TextColumn(sitefile.LastStatus, statuses)}}
	found := counted(rowsStacked, len(ids), say.F("The earlier surveys have %s.", say.Count(len(ids), "place")))
	return &job.Result{Tables: []*frame.Frame{table}, Findings: []say.Finding{found}}, nil
}

// pointsAsIn is a file's points in the coordinates of the first.
func pointsAsIn(ctx *job.Context, first, file *job.Dataset) (*frame.Geometry, error) {
	if err := cmp.Or(first.Located(), file.Located()); err != nil {
		return nil, err
	}
	if file.Geometry.Kind != frame.Points {
		return nil, problem.New("its sites are not points").In(file.Name).Fix("Use the sites as they were drawn.")
	}
	if file.Geometry.CRS == first.Geometry.CRS {
		return file.Geometry, nil
	}
	plane, err := first.Align(ctx, file)
	if err != nil {
		return nil, err
	}
	return first.Own(plane), nil
}
