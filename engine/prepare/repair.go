package prepare

import (
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine/internal/overlay"
	"quadrat/engine/job"
)

// repair makes polygons valid and free of overlaps, and lists each change.
func repair(ctx *job.Context, data *job.Dataset) (*change, error) {
	if data.Plane.Kind != frame.Polygons {
		return nil, problem.New("only polygons are repaired, and these are %s", data.Plane.Kind).In(data.Name).For("repair").
			Fix("Leave this step out.")
	}
	order := smallestFirst(data.Plane)
	all, err := overlay.Repair(data.Plane.Take(order), ctx.Progress)
	if err != nil {
		return nil, err
	}
	byRow := make([][]overlay.Piece, data.Len())
	for _, piece := range all.List {
		piece.Feature, piece.Cover = order[piece.Feature], order[piece.Cover]
		byRow[piece.Feature] = append(byRow[piece.Feature], piece)
	}
	var kept []overlay.Piece
	var rows, areas []float64
	var faults []string
	var crossed, trimmed, dropped int
	for i, pieces := range byRow {
		note := func(fault string, area float64) {
			rows, faults, areas = append(rows, float64(data.SourceRow(i))), append(faults, fault), append(areas, area)
		}
		covered, overlapped := 0.0, false
		for _, piece := range pieces {
			covered += piece.Size
		}
		if tangled(data.Plane, i, covered) && covered > 0 {
			crossed++
			note("crossed itself, and was untangled", covered-data.Plane.Measure(i))
		}
		for _, piece := range pieces {
			if piece.Cover == i {
				kept = append(kept, piece)
			} else if piece.Size > rounding*covered {
				overlapped = true
				note("overlapped "+rowsOf(data.Frame, []int{piece.Cover}).String()+", which keeps that ground", -piece.Size)
			}
		}
		if !slices.ContainsFunc(pieces, func(p overlay.Piece) bool { return p.Cover == i }) {
			dropped++
			note("has no area of its own, and was left out", 0)
		} else if overlapped {
			trimmed++
		}
	}
	done := withPieces(data, all, kept, say.F("Repaired the polygons: %s", repairs(crossed, trimmed, dropped)))
	done.reports = []*frame.Frame{frame.New("repairs",
		frame.NumberColumn("row", rows), frame.TextColumn("fault", faults), frame.NumberColumn("area_change", areas))}
	return done, nil
}

func repairs(crossed, trimmed, dropped int) say.Phrase {
	fates := []string{"untangled", "trimmed of overlaps", "left out for want of any area"}
	var said []say.Phrase
	for k, n := range []int{crossed, trimmed, dropped} {
		if n > 0 {
			said = append(said, say.F("%s %s", say.Int(n), say.Words(fates[k])))
		}
	}
	if len(said) == 0 {
		return say.Words("none was tangled or overlapped another")
	}
	return say.List(said)
}
