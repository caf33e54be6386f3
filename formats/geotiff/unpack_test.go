package geotiff

import (
	"bytes"
	"compress/flate"
	"compress/zlib"
	"io"
	"math/rand/v2"
	"testing"

	"golang.org/x/image/tiff/lzw"
)

// streaky has runs, repeats of what came before, and bytes of very unequal frequency.
func streaky(random *rand.Rand, length int) (data []byte) {
	for len(data) < length {
		switch count := 1 + random.IntN(1<<random.IntN(9)); random.IntN(3) {
		case 0:
			data = append(data, bytes.Repeat([]byte{byte(random.IntN(5))}, count)...)
		case 1:
			for distance := 1 + random.IntN(1<<random.IntN(15)); count > 0 && distance <= len(data); count-- {
				data = append(data, data[len(data)-distance])
			}
		default:
			for range count {
				data = append(data, byte(random.ExpFloat64()*12))
			}
		}
	}
	return data[:length]
}

func deflated(data []byte, level int) []byte {
	var packed bytes.Buffer
	w, _ := zlib.NewWriterLevel(&packed, level)
	_, _ = w.Write(data)
	_ = w.Close()
	return packed.Bytes()
}

func TestInflateUndoesEveryLevel(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for k := range 120 {
		data := streaky(random, 1+random.IntN(1<<(k%19)))
		packed, got := deflated(data, k%12-2), make([]byte, len(data)-k%2*len(data)/3)
		if err := inflate(got, packed); err != nil || !bytes.Equal(got, data[:len(got)]) {
			t.Fatalf("case %d of %d bytes: %v", k, len(data), err)
		}
		if inflate(make([]byte, len(data)+1), packed) == nil || inflate(make([]byte, len(data)), packed[:len(packed)/3]) == nil {
			t.Fatalf("case %d gave more than it holds", k)
		}
	}
}

// FuzzUnpack requires whatever the libraries unpack to come out the same.
func FuzzUnpack(f *testing.F) {
	f.Add(deflated(streaky(rand.New(rand.NewPCG(1, 2)), 3000), 6))
	f.Add(deflated([]byte("aaaaaaaaaaaaaaaaaaaaaaaaabcabcabc"), 6))
	// The example of TIFF 6.0, section 13: 7, 7, 7, 8, 8, 7, 7, 6, 6.
	f.Add([]byte{0x80, 0x01, 0xe0, 0x40, 0x80, 0x44, 0x08, 0x0c, 0x06, 0x80, 0x80})
	f.Fuzz(func(t *testing.T, packed []byte) {
		for _, twins := range []struct {
			own     func(cells, packed []byte) error
			library io.Reader
		}{
			{unpackLZW, lzw.NewReader(bytes.NewReader(packed), lzw.MSB, 8)},
			{inflate, flate.NewReader(bytes.NewReader(packed[min(2, len(packed)):]))},
		} {
			want, failed := io.ReadAll(io.LimitReader(twins.library, 1<<16))
			got := make([]byte, len(want))
			if err := twins.own(got, packed); failed == nil && (err != nil || !bytes.Equal(got, want)) {
				t.Fatalf("got %v, %v; want %v", got, err, want)
			}
			_ = twins.own(make([]byte, len(want)+100), packed) // It may fail, but must not panic.
		}
	})
}
