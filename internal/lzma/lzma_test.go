package lzma

import (
	"bytes"
	"io"
	"testing"

	independent "github.com/ulikunitz/xz/lzma"

	"quadrat/compute/rng"
	"quadrat/internal/reference"
)

func TestAnotherDecoderReadsIt(t *testing.T) {
	inputs := [][]byte{{7}, bytes.Repeat([]byte{0xff}, 5000), reference.Bytes(t, reference.Open(t, "formats/nc.gpkg"))}
	for trial := range 100 {
		r := rng.New(1, "lzma", trial)
		data := []byte{0}
		for alphabet := 1 + r.IntN(256); len(data) < 4000; {
			for from, n := r.IntN(len(data)), r.IntN(1+r.IntN(400)); n > 0 && r.IntN(50) > 0; from, n = from+1, n-1 {
				data = append(data, data[from])
			}
			data = append(data, byte(r.IntN(alphabet)))
		}
		inputs = append(inputs, data)
	}
	for i, data := range inputs {
		reader, err := independent.NewReader(bytes.NewReader(Compress(data)))
		if err != nil {
			t.Fatalf("input %d: %v", i, err)
		}
		if got, err := io.ReadAll(reader); err != nil || !bytes.Equal(got, data) {
			t.Fatalf("input %d of %d bytes came back as %d bytes (%v)", i, len(data), len(got), err)
		}
	}
}
