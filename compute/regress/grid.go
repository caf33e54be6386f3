package regress

import (
	"cmp"
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
)

const (
	// DefaultSteps is the number of anchors along a block's side.
	DefaultSteps = 4
	// MaxSteps bounds it: finer anchors only give blocks that hold the same sites.
	MaxSteps = 32
	// leastCells is the fewest cells along a block's side, and so sets how finely shapes are traced.
	leastCells = 8
	// maxCells bounds memory when a block size is given in the wrong unit.
	maxCells = 1 << 21
	// leastBlocks is the smallest region, in blocks, whose resamples differ enough to mean anything.
	leastBlocks = 4
)

// Grid is a region cut into square blocks, with a corner at the centre of its bounding box. It does
// not depend on the sites, and goroutines may share it.
//
// Blocks are cut into cells, numbered row by row, and a cell is in the region if its centre is. A
// block's shape is then a few runs of consecutive cells, and so is its copy at any anchor.
type Grid struct {
	size             float64
	originX, originY float64 // the lower left corner of cell 0
	side             int     // cells along a block's side
	stride           int     // cells between anchors
	// columns and rows count a spare one beyond the last block, for the corners of its cells.
	columns, rows int
	// anchors are the first cells of the squares that lie wholly in the region: the paper's lₙ.
	anchors  []int32
	isAnchor []bool
	shapes   []shape
	// cover counts the blocks whose shape holds each of the side² cells.
	cover []float64
}

// NewGrid cuts a region into blocks of a size. Resampled blocks are anchored on a lattice with steps
// points along a block's side; 0 means DefaultSteps.
func NewGrid(region *Region, size float64, steps int) (*Grid, error) {
	steps = min(cmp.Or(steps, DefaultSteps), MaxSteps)
	g := &Grid{size: size, stride: (leastCells + steps - 1) / steps}
	g.side = g.stride * steps
	across, up := math.Ceil(region.box.Width()/2/size-nudge), math.Ceil(region.box.Height()/2/size-nudge)
	across, up = max(1, across), max(1, up)
	if !(size > 0) || 4*across*up*float64(g.side*g.side) > maxCells {
		return nil, region.refuse(size, "is too small for")
	}
	cx, cy := region.centre()
	g.originX, g.originY = cx-across*size, cy-up*size
	g.columns, g.rows = 2*int(across)*g.side+1, 2*int(up)*g.side+1
	inside := g.rasterise(region)
	g.findAnchors(inside)
	switch {
	case len(g.anchors) == 0:
		return nil, region.refuse(size, "does not fit inside")
	case region.area < leastBlocks*size*size*(1-nudge) || len(g.anchors) < max(steps*steps, leastBlocks):
		return nil, region.refuse(size, "has too little room to move in")
	}
	g.findShapes(inside)
	return g, nil
}

func (r *Region) refuse(size float64, fault string) error {
	return problem.New("a block of side %s %s the region, which spans %s by %s", words.Number(size), fault,
		words.Number(r.box.Width()), words.Number(r.box.Height())).For("block").
		Fix("Let the block size be chosen, or try one near " + words.Digits(math.Sqrt(r.area)/8, 2) + ".")
}

func (g *Grid) cellSize() float64 { return g.size / float64(g.side) }

// cellAt is the cell that holds a point, or -1.
func (g *Grid) cellAt(x, y float64) int {
	size := g.cellSize()
	column, row := (x-g.originX)/size+nudge, (y-g.originY)/size+nudge
	if !(column >= 0 && row >= 0 && column < float64(g.columns-1) && row < float64(g.rows-1)) {
		return -1
	}
	return int(row)*g.columns + int(column)
}

// rasterise marks the cells whose centres the region winds round. Each edge changes the winding
// number of the cells to its right, so no list of crossings is sorted or kept.
func (g *Grid) rasterise(region *Region) []bool {
	size, changes := g.cellSize(), make([]int16, g.columns*g.rows)
	// Centres are at whole numbers. Unequal nudges keep them off diagonal edges too.
	place := func(x, y float64) (u, v float64) {
		return (x-g.originX)/size - 0.5 - nudge, (y-g.originY)/size - 0.5 - math.Pi*nudge
	}
	for p := range len(region.polygons.Parts) - 1 {
		x, y := region.polygons.Part(p)
		for k := 1; k < len(x); k++ {
			u0, v0 := place(x[k-1], y[k-1])
			u1, v1 := place(x[k], y[k])
			sign := int16(-1)
			if v0 > v1 {
				u0, v0, u1, v1, sign = u1, v1, u0, v0, 1
			}
			for row := math.Ceil(v0); row < v1; row++ {
				changes[int(row)*g.columns+int(math.Ceil(u0+(row-v0)/(v1-v0)*(u1-u0)))] += sign
			}
		}
	}
	inside, winding := make([]bool, g.columns*g.rows), int16(0)
	for cell := range inside {
		winding += changes[cell]
		inside[cell] = winding > 0
	}
	return inside
}

// findAnchors scans from the top right, keeping for each column the number of rows in a row that
// have a block's width of the region to their right.
func (g *Grid) findAnchors(inside []bool) {
	g.isAnchor = make([]bool, len(inside))
	g.anchors = make([]int32, 0, len(inside)/(g.stride*g.stride))
	height := make([]int, g.columns)
	for row := g.rows - 1; row >= 0; row-- {
		width := 0
		for column := g.columns - 1; column >= 0; column-- {
			cell := row*g.columns + column
			if width++; !inside[cell] {
				width = 0
			}
			if height[column]++; width < g.side {
				height[column] = 0
			}
			if height[column] >= g.side && row%g.stride == 0 && column%g.stride == 0 {
				g.isAnchor[cell], g.anchors = true, append(g.anchors, int32(cell))
			}
		}
	}
}

func (g *Grid) findShapes(inside []bool) {
	g.cover = make([]float64, g.side*g.side)
	known, key := map[string]int{}, make([]byte, len(g.cover))
	for row := 0; row < g.rows-1; row += g.side {
		for column := 0; column < g.columns-1; column += g.side {
			first, cells := row*g.columns+column, 0
			clear(key)
			for dy := range g.side {
				for dx, in := range inside[first+dy*g.columns:][:g.side] {
					if in {
						key[dy*g.side+dx], cells = 1, cells+1
						g.cover[dy*g.side+dx]++
					}
				}
			}
			if cells == 0 {
				continue
			}
			at, seen := known[string(key)]
			if !seen {
				at, known[string(key)] = len(g.shapes), len(g.shapes)
				g.shapes = append(g.shapes, g.newShape(key))
			}
			g.shapes[at].blocks = append(g.shapes[at].blocks, int32(first))
		}
	}
}

// Size is the side of a block.
func (g *Grid) Size() float64 { return g.size }

// Step is the distance between anchors.
func (g *Grid) Step() float64 { return g.cellSize() * float64(g.stride) }

// Counts returns the numbers of whole blocks, of partial blocks on the boundary, and of anchors.
func (g *Grid) Counts() (whole, partial, anchors int) {
	for _, s := range g.shapes {
		if s.cells == len(g.cover) {
			whole += len(s.blocks)
		} else {
			partial += len(s.blocks)
		}
	}
	return whole, partial, len(g.anchors)
}

// Squares returns each block's square, and the share of it that lies in the region.
func (g *Grid) Squares() (squares *frame.Geometry, shares []float64) {
	squares = frame.NewShapes(frame.Polygons)
	for _, s := range g.shapes {
		for _, first := range s.blocks {
			x, y := g.corner(first)
			for _, corner := range [][2]float64{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}} {
				squares.Add(x+corner[0]*g.size, y+corner[1]*g.size)
			}
			squares.EndPart()
			squares.EndFeature()
			shares = append(shares, float64(s.cells)/float64(len(g.cover)))
		}
	}
	return squares, shares
}

// corner is the lower left corner of a cell.
func (g *Grid) corner(cell int32) (x, y float64) {
	return g.originX + float64(int(cell)%g.columns)*g.cellSize(), g.originY + float64(int(cell)/g.columns)*g.cellSize()
}

// expected is how many times a resample holds a site of the cell, on average.
func (g *Grid) expected(cell int) float64 {
	row, column, sum := cell/g.columns, cell%g.columns, 0.0
	for dy := row % g.stride; dy < g.side && dy <= row; dy += g.stride {
		for dx := column % g.stride; dx < g.side && dx <= column; dx += g.stride {
			if g.isAnchor[cell-dy*g.columns-dx] {
				sum += g.cover[dy*g.side+dx]
			}
		}
	}
	return sum / float64(len(g.anchors))
}
