package designs

import (
	"math"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/maps"
	"quadrat/components/screens/programme"
	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/compute/design"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/internal/base/nameparts"
	"quadrat/internal/meaning"
	"quadrat/internal/schema"
)

// The ways to say what the clusters are. Each but the first is the flag that says it.
const (
	byRows   = "rows"
	byColumn = "cluster"
	byGrid   = "cluster-grid"
	byLayer  = "cluster-layer"

	clusterKindKey = "clusters"
)

// clusterKind is "" for a design of one stage.
func clusterKind(v *workbench.View) string {
	for _, flag := range []string{byColumn, byGrid, byLayer} {
		if v.Option(flag) != "" {
			return flag
		}
	}
	if kind := v.Local(clusterKindKey); kind != "" || v.Option("per-cluster") == "" {
		return kind
	}
	return byRows
}

// listsInField reports whether the crews will list each cluster's units. Within lines and polygons, Quadrat can
// place the sites itself.
func listsInField(v *workbench.View) bool {
	data := v.Input(job.MainInput)
	hasShapes := data != nil && data.Geometry != nil && data.Geometry.Kind != frame.Points
	return clusterKind(v) == byRows && (!hasShapes || v.Option("aux") != "" || v.Option("units") != "continuous")
}

// withStages puts the choice of one stage or two above the form, since it changes what the form asks.
func withStages(v *workbench.View, form ui.Node) ui.Node {
	kind := clusterKind(v)
	if traits, _ := design.Named(v.Option("design")); kind == "" && !traits.Unequal {
		return programme.DesignState(v, form)
	}
	box := ui.Checkbox("Two stages: clusters such as villages, then households or sites", kind != "",
		func(on bool) {
			if !on {
				chooseClusters(v, "")
				return
			}
			chooseClusters(v, likelyKind(v.Input(job.MainInput)))
		}, h.Name("two-stages"))
	var which ui.Node
	if kind != "" {
		which = ui.Select(kind, []ui.Option{
			{Value: byRows, Label: "Each row of the frame is a cluster"},
			{Value: byColumn, Label: "A column names each row’s cluster"},
			{Value: byGrid, Label: "Clusters are square blocks"},
			{Value: byLayer, Label: "Clusters are polygons in another file"},
		}, func(kind string) { chooseClusters(v, kind) }, h.Name("cluster-kind"), h.Aria("label", "What the clusters are"))
	}
	return programme.DesignState(v, g.Group{h.Div(h.Class("field"), h.Data("key", "stages"), box, which), form})
}

// chooseClusters clears what belongs to another kind, and suggests what this one needs.
func chooseClusters(v *workbench.View, kind string) {
	data := v.Input(job.MainInput)
	changes := job.Options{byColumn: "", byGrid: "", byLayer: ""}
	if clusterKind(v) == byRows {
		changes["aux"] = ""
	}
	if v.Option("per-cluster") == "" {
		changes["per-cluster"] = "5"
	}
	switch {
	case kind == "":
		changes["per-cluster"] = ""
		changes["per-cluster-over"] = ""
	case data == nil:
	case kind == byRows:
		changes["aux"] = meaning.SiteTotal(data)
	case kind == byColumn:
		changes[byColumn] = clusterColumn(data)
	case kind == byGrid:
		changes[byGrid] = blockSide(data)
	}
	v.SetLocal(clusterKindKey, kind)
	v.SetOptions(changes)
}

func likelyKind(data *frame.Frame) string {
	switch {
	case data == nil:
		return byRows
	case clusterColumn(data) != "":
		return byColumn
	case meaning.SiteTotal(data) != "":
		return byRows
	}
	return byGrid
}

const clusterWords = "cluster psu village ea block stand compartment tract district school farm"

// clusterColumn is one whose name and repeated values suggest clusters, or "".
func clusterColumn(data *frame.Frame) string {
	for _, c := range data.Columns {
		named := slices.ContainsFunc(nameparts.Words(c.Name), func(word string) bool {
			return nameparts.Among(word, clusterWords)
		})
		if !named || data.Raster != nil {
			continue
		}
		// Fewer values than this are likelier to be strata.
		if count := len(c.Categories().Levels); count >= 20 && count <= data.Len()/2 {
			return c.Name
		}
	}
	return ""
}

// blockSide is a round length that cuts the frame's bounds into about 200 blocks, or "" if its units are not known.
func blockSide(data *frame.Frame) string {
	const blocks, metresInDegree = 200, 111_000
	if data.Geometry == nil || data.Raster != nil {
		return ""
	}
	box := data.Geometry.Bounds()
	area := box.Width() * box.Height()
	if max(-box.MinX, box.MaxX) <= 180 && max(-box.MinY, box.MaxY) <= 90 && data.Geometry.CRS != "" {
		area *= metresInDegree * metresInDegree * math.Cos((box.MinY+box.MaxY)/2*math.Pi/180)
	}
	side, _ := strconv.ParseFloat(strconv.FormatFloat(math.Sqrt(area/blocks), 'g', 1, 64), 64)
	if !(side > 0) {
		return ""
	}
	return frame.FormatNumber(side)
}

// clusterFields brings out the settings of two stages and words the others for them, or else hides them.
func clusterFields(v *workbench.View, fields []job.Field) []job.Field {
	kind := clusterKind(v)
	listed := listsInField(v)
	units := "sites"
	if listed {
		units = strings.Replace(meaning.MemberName(frame.New(""), v.Option("aux")), meaning.DefaultMembers, "units", 1)
	}
	var kept, front []job.Field
	for _, field := range fields {
		unset := v.Option(field.Flag) == field.Default
		ofClusters := strings.Contains(field.Flag, "cluster")
		switch flag := field.Flag; {
		case kind == "" && ofClusters, flag != kind && slices.Contains([]string{byColumn, byGrid, byLayer}, flag):
			continue
		case kind == "":
		case flag == "n" || flag == "over":
			field.Label = strings.Replace(field.Label, "sites", "clusters", 1)
			field.Default = "" // A setting without one is never folded away.
		case flag == "per-cluster":
			field.Label = ui.Capitalised(units) + " in each cluster"
			fallthrough
		case flag == kind:
			field.Group = ""
			front = append(front, field)
			continue
		case flag == "aux" && kind == byRows:
			field.Label = "Size of each cluster"
			field.Help = "The column that counts each cluster’s households or other units. Larger clusters are more " +
				"likely to be drawn. Old counts will do, since the crews count again."
			field.Group = ""
			front = append(front, field)
			continue
		case ofClusters:
			field.Group = "More about the clusters"
		case !listed && unset && slices.Contains(oneStageFlags, flag):
			continue
		}
		kept = append(kept, field)
	}
	at := slices.IndexFunc(kept, func(field job.Field) bool { return field.Flag == "n" })
	return slices.Insert(kept, at+1, front...)
}

// oneStageFlags cannot be combined with sites drawn within clusters.
var oneStageFlags = []string{"caty", "legacy", "legacy-column", "mindis", "near", "revisit"}

// clusterLayers outlines the clusters that were drawn.
func clusterLayers(v *workbench.View) []maps.Layer {
	clusters := schema.DrawnClusters.Of(v.Result())
	if clusters == nil {
		return nil
	}
	return []maps.Layer{{Name: "Clusters drawn", Geometry: clusters.Geometry, Style: maps.Boundary, Details: clusters}}
}
