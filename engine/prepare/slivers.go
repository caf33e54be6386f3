package prepare

import (
	"math"
	"slices"
	"strconv"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/internal/overlay"
	"quadrat/engine/job"
	"quadrat/internal/base/slice"
)

const (
	// sliverMetres is the usual limit of a sliver's mean width, unless that is over sliverShare of
	// the frame's diagonal.
	sliverMetres, sliverShare = 5, 1e-3
	// muchWider is how many times wider than a sliver the shapes are that it was cut from. A narrow
	// verge or stream that was mapped as such is therefore no sliver.
	muchWider = 10
	// elongated is how many times longer than wide a sliver is, unless it is a mere speck.
	elongated = 20
)

// slivers are the thin pieces that come of two layers drawing one boundary a little differently.
type slivers struct {
	data  *job.Dataset
	limit float64
	found []overlay.Piece
	// suspects has the widths of pieces that are over the limit, but very thin for their polygons.
	suspects []float64
	// widths has the mean width of the features that were looked at.
	widths map[int]float64
}

func (r *request) newSlivers(data *job.Dataset) *slivers {
	bounds := data.Plane.Bounds()
	s := &slivers{data: data, limit: sliverShare * frame.Distance(bounds.Width(), bounds.Height()), widths: map[int]float64{}}
	if r.Sliver != nil {
		s.limit = *r.Sliver
	} else if data.System != nil {
		s.limit = min(s.limit, sliverMetres)
	}
	return s
}

// meanWidth is twice the area of a range of polygons over the length round them.
func meanWidth(polygons *frame.Geometry, first, end int) float64 {
	outlines := *polygons
	outlines.Kind = frame.Lines
	var area, length float64
	for i := first; i < end && polygons.Kind == frame.Polygons; i++ {
		area, length = area+polygons.Measure(i), length+outlines.Measure(i)
	}
	return 2 * area / length
}

// widthOf is a polygon's mean width, or a line's length.
func widthOf(piece overlay.Piece) float64 {
	if piece.Outline == 0 {
		return piece.Size
	}
	return 2 * piece.Size / piece.Outline
}

func isMuchWider(width float64, piece overlay.Piece) bool { return width > muchWider*widthOf(piece) }

// isSliver judges a piece of a polygon, and notes one that would be a sliver under a wider limit.
// The other polygon's width is asked for only when it matters.
func (s *slivers) isSliver(piece overlay.Piece, coverWidth func() float64) bool {
	width := widthOf(piece)
	if piece.Outline == 0 || s.limit == 0 || piece.Outline/2 < elongated*width && piece.Size >= s.limit*s.limit {
		return false
	}
	if _, known := s.widths[piece.Feature]; !known {
		s.widths[piece.Feature] = meanWidth(s.data.Plane, piece.Feature, piece.Feature+1)
	}
	narrower := s.widths[piece.Feature]
	if piece.Cover >= 0 {
		narrower = min(narrower, coverWidth())
	}
	if width >= s.limit && isMuchWider(narrower/muchWider, piece) {
		s.suspects = append(s.suspects, width)
	}
	return width < s.limit && isMuchWider(narrower, piece)
}

// mark says which pieces cut by these polygons are slivers. On lines they are stubs, in a polygon
// that holds nothing longer.
func (s *slivers) mark(pieces []overlay.Piece, polygons *frame.Geometry) []bool {
	marked, wholes := make([]bool, len(pieces)), wholeSizes(pieces, s.data.Len())
	if s.data.Plane.Kind == frame.Lines {
		held := map[int]bool{}
		for _, piece := range pieces {
			held[piece.Cover] = held[piece.Cover] || piece.Size >= s.limit || !isMuchWider(wholes[piece.Feature], piece)
		}
		for k, piece := range pieces {
			marked[k] = !held[piece.Cover]
		}
		return marked
	}
	widths := map[int]float64{}
	for k, piece := range pieces {
		marked[k] = s.isSliver(piece, func() float64 {
			if _, known := widths[piece.Cover]; !known {
				widths[piece.Cover] = meanWidth(polygons, piece.Cover, piece.Cover+1)
			}
			return widths[piece.Cover]
		})
	}
	return marked
}

// absorb returns the pieces, with each sliver joined to the piece of its feature that it borders
// most, or else to the largest.
func (s *slivers) absorb(all *overlay.Pieces, polygons *frame.Geometry) (kept []overlay.Piece) {
	hosts, gains := all.Hosts(s.mark(all.List, polygons)), map[int][]overlay.Piece{}
	for k, host := range hosts {
		if host >= 0 {
			gains[host], s.found = append(gains[host], all.List[k]), append(s.found, all.List[k])
		}
	}
	for k, piece := range all.List {
		if gains[k] != nil {
			piece = all.Joined(piece, gains[k])
		}
		if hosts[k] < 0 {
			kept = append(kept, piece)
		}
	}
	return kept
}

// report warns of the slivers and what became of them, and lists them.
func (s *slivers) report(ctx *job.Context, fate string) []*frame.Frame {
	rows, sizes, widths := make([]float64, len(s.found)), make([]float64, len(s.found)), make([]float64, len(s.found))
	for k, piece := range s.found {
		rows[k], sizes[k], widths[k] = float64(s.data.SourceRow(piece.Feature)), piece.Size, widthOf(piece)
	}
	if len(s.found) > 0 {
		ctx.Say(say.Warning("slivers-found", "The layers' boundaries nearly coincide, which made %s under %s %s "+
			"across, %s in all. Each was %s.%> If they are real, keep them%s.", say.Count(len(s.found), "sliver"),
			say.Digits(s.limit, 2), say.Words(s.data.LengthUnit()), unitOf(s.data).amount(slice.Sum(sizes)),
			say.Words(fate), say.Set("sliver", "0")))
	}
	if len(s.suspects) > 0 {
		widest := slices.Max(s.suspects)
		step := math.Pow10(int(math.Floor(math.Log10(widest))))
		ctx.Say(say.Warning("possible-slivers", "The frame now has %s, up to %s %s across, that may come of the "+
			"layers drawing one boundary differently. If so, raise the limit for slivers%s.",
			say.Count(len(s.suspects), "long, thin piece"), say.Digits(widest, 2), say.Words(s.data.LengthUnit()),
			say.Set("sliver", strconv.FormatFloat(step*math.Floor(widest/step+1), 'g', 3, 64))))
	}
	return []*frame.Frame{frame.New("slivers",
		frame.NumberColumn("row", rows), frame.NumberColumn("size", sizes), frame.NumberColumn("width", widths))}
}
