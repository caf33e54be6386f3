package regress

// shape is the part of a block that lies in the region, and the blocks that have it. Its cells and
// their lower left corners are numbered by their offset from the block's first cell.
type shape struct {
	runs   []run
	boxes  []box
	blocks []int32 // their first cells
	cells  int
}

// run is the cells from one offset up to another.
type run struct{ from, to int32 }

// box is four corners in a summed-area table: lowLeft and upRight add, and the others subtract. It
// is a rectangle if the shape is one, but any corners of the right signs may go together.
type box struct{ lowLeft, lowRight, upLeft, upRight int32 }

// newShape takes a block's cells row by row, as 1 where they are in the region and else 0.
func (g *Grid) newShape(mask []byte) shape {
	var s shape
	at := func(row, column int) int {
		if min(row, column) < 0 || max(row, column) == g.side {
			return 0
		}
		return int(mask[row*g.side+column])
	}
	var adding, subtracting []int32
	for row := range g.side + 1 {
		for column := range g.side + 1 {
			offset, here, left := int32(row*g.columns+column), at(row, column), at(row, column-1)
			if here > left {
				s.runs = append(s.runs, run{offset, offset})
			}
			if here == 1 {
				s.runs[len(s.runs)-1].to++
				s.cells++
			}
			weight := here - left - at(row-1, column) + at(row-1, column-1)
			for range weight {
				adding = append(adding, offset)
			}
			for range -weight {
				subtracting = append(subtracting, offset)
			}
		}
	}
	// An odd pair is completed by a corner that cancels itself.
	adding, subtracting = append(adding, 0), append(subtracting, 0)
	for i := 0; i+1 < len(adding); i += 2 {
		s.boxes = append(s.boxes, box{adding[i], subtracting[i], subtracting[i+1], adding[i+1]})
	}
	return s
}
