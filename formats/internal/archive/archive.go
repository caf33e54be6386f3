// Package archive reads and writes zip files within the limits.
package archive

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"path"
	"strings"
	"time"

	"quadrat/compute/problem"
	"quadrat/formats/intake"
	"quadrat/internal/room"
)

// Archive is an open zip file. Names match in any letter case.
type Archive struct {
	// Names lists the files, without folders and without what macOS adds.
	Names    []string
	files    map[string]*zip.File
	size     int
	unzipped int
}

// Is reports whether data begins as a zip file does.
func Is(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("PK\x05\x06"))
}

// Open lists a zip file.
func Open(data []byte) (*Archive, error) {
	r, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, intake.Damaged("the zip archive is incomplete")
	}
	a := &Archive{files: map[string]*zip.File{}, size: len(data)}
	for _, file := range r.File {
		name := strings.TrimLeft(strings.ReplaceAll(strings.ToValidUTF8(file.Name, "_"), `\`, "/"), "/")
		if !strings.HasSuffix(name, "/") && !strings.Contains(name, "__MACOSX/") && !strings.HasPrefix(path.Base(name), ".") && !a.Has(name) {
			a.Names, a.files[strings.ToLower(name)] = append(a.Names, name), file
		}
	}
	return a, nil
}

// Has reports whether the archive holds a file.
func (a *Archive) Has(name string) bool { return a.files[strings.ToLower(name)] != nil }

// Read unzips a file, or returns nil if there is none of that name.
func (a *Archive) Read(name string) ([]byte, error) {
	file := a.files[strings.ToLower(name)]
	if file == nil {
		return nil, nil
	}
	size := int(min(file.UncompressedSize64, 1<<40))
	a.unzipped += size
	if err := intake.UnzippedBytes.Check(a.unzipped); err != nil {
		return nil, err
	}
	if file.Flags&1 != 0 {
		return nil, problem.New("%s is protected by a password", name).Fix("Unzip it, and open what is inside.")
	}
	r, err := file.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return nil, problem.New("%s is compressed in a way that cannot be read", name).Fix("Unzip it, and open what is inside.")
	}
	// A buffer that had to grow would take several times the size, which is believed as far as deflate allows.
	const bestRatio = 1032
	believed := min(size, bestRatio*a.size)
	if err := checkMemory(believed); err != nil {
		return nil, err
	}
	out := bytes.NewBuffer(make([]byte, 0, believed+bytes.MinRead))
	if err == nil {
		_, err = out.ReadFrom(io.LimitReader(r, int64(size)+1))
	}
	if err != nil {
		return nil, intake.Damaged("%s cannot be unzipped", name)
	}
	return out.Bytes(), nil
}

// checkMemory allows for an unpacked file, and for the copy as text that most readers make.
func checkMemory(size int) error {
	return room.Check(2*size+size/4, "reading the file", "Split it, or clip it to the study area.")
}

// File is one file to zip.
type File struct {
	Name string
	Data []byte
}

// Zip packs files, compressed or as they are. The same files give the same bytes.
func Zip(files []File, compress bool) ([]byte, error) {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, file := range files {
		header := &zip.FileHeader{Name: file.Name, Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)}
		if compress {
			header.Method = zip.Deflate
		}
		entry, err := w.CreateHeader(header)
		if err == nil {
			_, err = entry.Write(file.Data)
		}
		if err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return out.Bytes(), err
}
