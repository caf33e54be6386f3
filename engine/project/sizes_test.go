package project

import (
	"archive/zip"
	"bytes"
	"strconv"
	"strings"
	"testing"
)

func TestAProjectIsRefusedFromItsStatedSizes(t *testing.T) {
	for phrase, sizes := range map[string][]uint64{
		"over 1,024 MB": {1100 << 20}, "over 2 GB": {800 << 20, 800 << 20, 800 << 20}, "more than it can": {500 << 20},
	} {
		var file bytes.Buffer
		archive := zip.NewWriter(&file)
		for k, size := range sizes {
			header := &zip.FileHeader{Name: blobFolder + strconv.Itoa(k), Method: zip.Deflate, UncompressedSize64: size}
			if _, err := archive.CreateRaw(header); err != nil {
				t.Fatal(err)
			}
		}
		if err := archive.Close(); err != nil {
			t.Fatal(err)
		}
		if _, _, err := Unpack("p.quadrat", file.Bytes(), nil); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("entries of %v bytes gave %v", sizes, err)
		}
	}
}
