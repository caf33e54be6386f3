package workbench

import (
	"path"
	"slices"
	"strings"

	"quadrat/components/maps"
	"quadrat/compute/crs"
	"quadrat/engine/project"
)

// blindMap is the id of a map on which the frame is judged, and so must not be seen. Pictures that are given to it
// become the background, which has all their colours and detail.
const blindMap = "blind"

func isPicture(name string) bool {
	return slices.Contains(strings.Fields(".tif .tiff .mbtiles .png .jpg .jpeg"), strings.ToLower(path.Ext(name)))
}

func isImagery(file project.File) bool { return isPicture(file.Name) }

func (f mapFigure) isJudged(file project.File) bool {
	return f.id == blindMap &&
		slices.ContainsFunc(f.Project().Frames, func(frame project.Frame) bool { return frame.Layer == file.Name })
}

// blindBackground is the background behind a site, and what to do if that is no imagery of it.
func (f mapFigure) blindBackground(site maps.Layer) (background *maps.Background, advice string) {
	l := f.app.look
	background = l.background()
	name := l.preferences[backgroundFileKey]
	system, err := crs.Parse(site.Geometry.CRS)
	switch {
	case err != nil:
		return nil, "No imagery can be shown, because the map names no coordinate system. " +
			"Give it one under Frame, with “Correct the coordinates”."
	case background == nil && slices.ContainsFunc(f.otherFiles(), isImagery):
		return nil, "Your imagery is not shown yet. Open Layers, and press the name of its file."
	case background == nil:
		return nil, "There is no imagery yet. Press “My imagery…” for a GeoTIFF or MBTiles file, " +
			"or choose an online background under Layers."
	case slices.ContainsFunc(f.Project().Layers(), func(file project.File) bool {
		return file.Checksum == background.Name && f.isJudged(file)
	}):
		return nil, name + " is the map that you are judging, so it is hidden here. " +
			"Press “My imagery…” and choose an aerial or satellite photograph."
	}
	if own, err := crs.Parse(l.ownGrid.CRS); err == nil && background == l.own {
		box := site.Geometry.Bounds()
		column, row := l.ownGrid.Position(crs.Transform(system, own)((box.MinX+box.MaxX)/2, (box.MinY+box.MaxY)/2))
		if !(column >= 0 && row >= 0 && column <= float64(l.ownGrid.Columns) && row <= float64(l.ownGrid.Rows)) {
			advice = name + " does not cover this site. Press “My imagery…” to choose a file that does."
		}
	}
	return background, advice
}
