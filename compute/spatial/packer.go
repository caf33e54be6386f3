package spatial

// Packer copies shapes into large blocks, so that reading many small ones in order stays in the cache.
type Packer struct {
	shapes []Shape
	paths  [][]Point
	points []Point
}

// Pack returns copies of the shapes that lie next to those packed before.
func (p *Packer) Pack(shapes []Shape) []Shape {
	shapes = copyInto(&p.shapes, shapes)
	for i, s := range shapes {
		shapes[i].Paths = copyInto(&p.paths, s.Paths)
		for k, path := range s.Paths {
			shapes[i].Paths[k] = copyInto(&p.points, path)
		}
	}
	return shapes
}

// copyInto appends values to a block, or starts a larger block if they do not fit.
func copyInto[T Shape | []Point | Point](block *[]T, values []T) []T {
	const largest = 1 << 14
	if len(*block)+len(values) > cap(*block) {
		*block = make([]T, 0, max(len(values), min(2*cap(*block), largest)))
	}
	start := len(*block)
	*block = append(*block, values...)
	return (*block)[start:len(*block):len(*block)]
}
