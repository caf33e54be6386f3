package geotiff

import (
	"bytes"
	pictures "image"
	"image/color"
	"image/jpeg"
	"slices"
	"sync"
)

const (
	jpegCompression = 7
	// lumaAndChroma is the value of tagPhotometric for YCbCr.
	lumaAndChroma = 6
	// asStored is Adobe's marker for channels that are not colour-transformed.
	asStored = "\xff\xee\x00\x0eAdobe\x00\x64\x00\x00\x00\x00\x00"
)

// decoded keeps the chunks of the last stripe, since each of three bands asks for the same ones.
type decoded struct {
	sync.Mutex
	stripe int
	chunks map[*byte][]byte
}

// unpackJPEG fills cells from a chunk as TIFF Technical Note 2 lays it out.
func (m *image) unpackJPEG(stripe int, cells, packed []byte) error {
	kept := &m.decoded
	kept.Lock()
	defer kept.Unlock()
	if kept.chunks == nil || kept.stripe != stripe {
		kept.stripe = stripe
		kept.chunks = map[*byte][]byte{}
	}
	if known := kept.chunks[&packed[0]]; len(known) == len(cells) {
		copy(cells, known)
		return nil
	}
	picture, err := m.decodeJPEG(packed, len(cells)/m.interleaved/m.chunkWidth)
	if err == nil {
		err = m.interleave(cells, picture)
	}
	if err == nil && m.interleaved > 1 {
		kept.chunks[&packed[0]] = slices.Clone(cells)
	}
	return err
}

// decodeJPEG makes a whole JPEG file of a chunk and the tables that all chunks share.
func (m *image) decodeJPEG(packed []byte, rows int) (pictures.Image, error) {
	const start, end = "\xff\xd8", "\xff\xd9"
	file := []byte(start)
	if m.whole(tagPhotometric, 1) != lumaAndChroma {
		file = append(file, asStored...)
	}
	tables := bytes.TrimSuffix(bytes.TrimPrefix(m.entries[tagJPEGTables].data, []byte(start)), []byte(end))
	file = slices.Concat(file, tables, bytes.TrimPrefix(packed, []byte(start)))
	size, err := jpeg.DecodeConfig(bytes.NewReader(file))
	if err != nil || size.Width != m.chunkWidth || size.Height < rows || size.Height > m.chunkRows+16 {
		return nil, errPacked
	}
	return jpeg.Decode(bytes.NewReader(file))
}

func (m *image) interleave(cells []byte, picture pictures.Image) error {
	for i := range len(cells) / m.interleaved {
		x := i % m.chunkWidth
		y := i / m.chunkWidth
		var pixel [4]byte
		channels := 3
		switch p := picture.(type) {
		case *pictures.Gray:
			pixel[0] = p.Pix[p.PixOffset(x, y)]
			channels = 1
		case *pictures.YCbCr:
			blue, red := chroma(p, x, y)
			pixel[0], pixel[1], pixel[2] = color.YCbCrToRGB(p.Y[p.YOffset(x, y)], blue, red)
		case *pictures.RGBA:
			pixel = [4]byte(p.Pix[p.PixOffset(x, y):])
		case *pictures.CMYK:
			// The decoder inverts four channels, as Adobe's inks need.
			inks := p.Pix[p.PixOffset(x, y):]
			pixel = [4]byte{^inks[0], ^inks[1], ^inks[2], ^inks[3]}
			channels = 4
		}
		if channels != m.interleaved {
			return errPacked
		}
		copy(cells[i*channels:], pixel[:channels])
	}
	return nil
}

// chroma is a pixel's colour. Where four pixels share a sample, it is interpolated, as libjpeg does.
func chroma(p *pictures.YCbCr, x, y int) (blue, red byte) {
	near := p.COffset(x, y)
	if p.SubsampleRatio != pictures.YCbCrSubsampleRatio420 {
		return p.Cb[near], p.Cr[near]
	}
	otherX := max(0, min(p.Rect.Max.X-1, x+x%2*2-1))
	otherY := max(0, min(p.Rect.Max.Y-1, y+y%2*2-1))
	across := p.COffset(otherX, y)
	down := p.COffset(x, otherY)
	blend := func(plane []byte) byte {
		sum := 9*int(plane[near]) + 3*int(plane[across]) + 3*int(plane[down]) + int(plane[across+down-near])
		return byte((sum + 8) / 16)
	}
	return blend(p.Cb), blend(p.Cr)
}
