package project

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"path"
	"time"

	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/engine"
	"quadrat/engine/wire"
	"quadrat/internal/room"
)

// Extension ends the name of a project file.
const Extension = ".quadrat"

const (
	// format is the newest layout. Raising it takes a migration in Unmarshal and a new file in testdata.
	// A field that may be absent needs none of that.
	format       = 3
	manifestName = "project.json"
	blobFolder   = "data/"
	// mostUnpacked bounds what a project file may unpack to, and the others one file in it and its list
	// of contents. No browser has the memory to make a larger one.
	mostUnpacked   = 2 << 30
	mostInBlob     = 1 << 30
	mostInManifest = 128 << 20
	// bestDeflate is the most bytes that one deflated byte can stand for.
	bestDeflate = 1032
)

// Marshal writes project.json, which the browser stores too.
func (p Project) Marshal() []byte {
	p.Format, p.Version = format, engine.Version
	data, _ := json.MarshalIndent(p, "", "  ") // It holds only text and lists, which always encode.
	return data
}

// Unmarshal reads project.json of this or any earlier format. Migrated does the rest, once the blobs are at hand.
func Unmarshal(data []byte) (Project, error) {
	var header struct {
		Format  int    `json:"format"`
		Version string `json:"version"`
	}
	if json.Unmarshal(data, &header) != nil || header.Format < 1 {
		return Project{}, damaged("its list of contents cannot be read")
	}
	if header.Format > format {
		return Project{}, problem.New("this project was saved by a newer Quadrat (%s, format %d), and this one reads up to format %d", header.Version, header.Format, format).
			Fix("Update Quadrat to open it. It has not been changed.")
	}
	var p Project
	if json.Unmarshal(data, &p) != nil {
		return Project{}, damaged("its list of contents cannot be read")
	}
	if header.Format == 1 {
		p = p.fromFormat1()
	}
	if header.Format < 3 {
		p = p.withRunsAsDescribed()
	}
	return p, nil
}

// fromFormat1 makes a programme of one frame and one survey. The first survey's steps and files have
// the names that format 1 gave them, so nothing moves.
func (p Project) fromFormat1() Project {
	if p.Frame != "" {
		p = p.WithNewFrame(p.Frame)
	}
	survey := p.Survey(FirstSurvey)
	// Format 1 did not record downloads, and a crew may hold these sites.
	if _, drawn := p.Run("draw"); drawn {
		survey.Frame, survey.Fixed = p.FrameID, true
	}
	return p.WithSurvey(survey)
}

func damaged(why string) *problem.Error {
	return problem.New("this project is damaged: %s", why).Fix("Open an earlier copy, or copy the file again. Nothing has been changed.")
}

// Pack writes a .quadrat file: a zip of project.json and data/CHECKSUM for every blob. Pause is as
// for Checksum.
func Pack(p Project, blobs Blobs, pause func()) ([]byte, error) {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	// A fixed date, so that the same project gives the same bytes.
	packed := time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)
	add := func(name string, data []byte) error {
		entry, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: packed})
		if err != nil {
			return err
		}
		return writeSlowly(entry, data, pause)
	}
	if err := add(manifestName, p.Marshal()); err != nil {
		return nil, err
	}
	for _, sum := range p.Checksums() {
		if err := add(blobFolder+sum, blobs[sum]); err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return out.Bytes(), err
}

// Unpack reads a .quadrat file, and checks all that it holds. Pause is as for Checksum.
func Unpack(name string, data []byte, pause func()) (Project, Blobs, error) {
	p, blobs, err := unpack(data)
	if err == nil {
		err = p.Verify(blobs, pause)
	}
	if err != nil {
		return Project{}, nil, problem.From(err).In(name)
	}
	return p.Migrated(blobs), blobs, nil
}

func unpack(data []byte) (Project, Blobs, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return Project{}, nil, damaged("it is cut short, or is not a project file")
	}
	if err := checkSizes(archive, len(data)); err != nil {
		return Project{}, nil, err
	}
	manifest, err := readEntry(archive, manifestName)
	if err != nil {
		return Project{}, nil, err
	}
	p, err := Unmarshal(manifest)
	if err != nil {
		return Project{}, nil, err
	}
	blobs := Blobs{}
	for _, sum := range p.Checksums() {
		if blobs[sum], err = readEntry(archive, blobFolder+sum); err != nil {
			return Project{}, nil, err
		}
	}
	return p, blobs, nil
}

// checkSizes refuses a project from the sizes that it states, before anything is unpacked. The zip
// reader fails an entry that outgrows its statement, so that can be trusted.
func checkSizes(archive *zip.Reader, packed int) error {
	const smaller = "Save the project with smaller files."
	var total uint64
	for _, entry := range archive.File {
		size := entry.UncompressedSize64
		most := uint64(mostInBlob)
		if path.Base(entry.Name) == manifestName {
			most = mostInManifest
		}
		if size > most {
			return problem.New("one file in this project unpacks to over %s MB", words.Int(int(most>>20))).Fix(smaller)
		}
		total += size
	}
	switch {
	case total > mostUnpacked:
		return problem.New("this project unpacks to over 2 GB").Fix(smaller)
	case total > bestDeflate*uint64(packed):
		return damaged("it claims to hold more than it can")
	}
	return room.Check(int(total+total/4), "opening this project", smaller)
}

func readEntry(archive *zip.Reader, name string) ([]byte, error) {
	entry, err := archive.Open(name)
	if err != nil {
		return nil, damaged(name + " is missing")
	}
	defer func() { _ = entry.Close() }()
	var data bytes.Buffer
	info, err := entry.Stat()
	if err == nil {
		// A buffer that had to grow would take several times the entry's size.
		data.Grow(int(info.Size()) + bytes.MinRead)
		_, err = data.ReadFrom(entry)
	}
	if err != nil {
		return nil, damaged(name + " cannot be unpacked")
	}
	return data.Bytes(), nil
}

// Verify checks that every blob is there and whole, and that every result can be read.
func (p Project) Verify(blobs Blobs, pause func()) error {
	for _, sum := range p.Checksums() {
		if data, stored := blobs[sum]; !stored || Checksum(data, pause) != sum {
			return damaged("a file in it does not match its checksum")
		}
	}
	for _, run := range p.Runs {
		if _, err := wire.DecodeResult(blobs[run.Result]); err != nil {
			return damaged("the result of " + run.Command + " cannot be read")
		}
	}
	return nil
}
