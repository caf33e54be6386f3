package archive

import (
	"bytes"
	"compress/gzip"
	"io"

	"quadrat/formats/intake"
)

// IsGzip reports whether data begins as a gzipped file does.
func IsGzip(data []byte) bool { return bytes.HasPrefix(data, []byte("\x1f\x8b")) }

// Gunzip unpacks a gzipped file.
func Gunzip(data []byte) ([]byte, error) {
	// Counting first costs a second pass, but a file over the limit is then refused in no memory.
	unpack := func(to io.Writer) (int64, error) {
		r, err := gzip.NewReader(bytes.NewReader(data))
		if err != nil {
			return 0, err
		}
		return io.Copy(to, io.LimitReader(r, int64(intake.UnzippedBytes)+1))
	}
	size, err := unpack(io.Discard)
	if err != nil {
		return nil, intake.Damaged("the gzipped file cannot be unpacked")
	}
	if err := intake.UnzippedBytes.Check(int(size)); err != nil {
		return nil, err
	}
	if err := checkMemory(int(size)); err != nil {
		return nil, err
	}
	out := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = unpack(out)
	return out.Bytes(), err
}
