package crew

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/formats"
	"quadrat/formats/csv"
	"quadrat/formats/intake"
	"quadrat/formats/xlsx"
)

// format is the newest layout. Raising it takes a migration in Read, and a new file in testdata.
const format = 2

// format is the oldest layout that holds the file, so that earlier releases open all that they can.
// Format 2 has lists and clusters.
func (f File) format() int {
	if f.Form.List.Exists() || f.hasClusters() {
		return 2
	}
	return 1
}

// stored is the header as the file has it.
type stored struct {
	Format int `json:"format"`
	Sites  int `json:"sites"`
	Header
}

// Is tells a crew file by its first row, in UTF-8 or UTF-16.
func Is(data []byte) bool {
	row, _, _ := bytes.Cut(data[:min(len(data), 1<<16)], []byte("\n"))
	return bytes.Contains(bytes.ReplaceAll(row, []byte{0}, nil), []byte(headerColumn))
}

// Bytes writes a CSV file, which is among the few kinds that share sheets take. A spreadsheet shows a row
// for each site. Two last columns say it all again in JSON, which no spreadsheet reformats.
func (f File) Bytes() []byte {
	headers := make([]string, len(f.Sites))
	if len(headers) > 0 {
		headers[0] = asciiJSON(stored{f.format(), len(f.Sites), f.Header})
	}
	listing := f.Listing().Columns
	columns := slices.Concat(listing[:1], f.answers(), f.listColumn(), f.circumstances(), listing[1:],
		[]*frame.Column{f.texts(recordColumn, asciiJSON[Site]), frame.TextColumn(headerColumn, headers)},
		f.backgroundColumn())
	return formats.ForSpreadsheets(csv.Write(frame.New("", columns...), ','))
}

// asciiJSON survives any code page.
func asciiJSON[T Site | stored | []Outline](value T) string {
	data, _ := json.Marshal(value) // It holds only text and finite numbers.
	var out strings.Builder
	for _, r := range string(data) {
		if r < 0x7f {
			out.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&out, `\u%04x`, unit)
		}
	}
	return out.String()
}

const sendAgain = "Have the crew send it again from Quadrat."

// NotCrewFile is the ID of the error for any other kind of file.
const NotCrewFile = "not-a-crew-file"

func notCrewFile() error {
	return problem.New("this is not a crew file").Named(NotCrewFile).
		Fix("Choose one that Quadrat wrote. The office adds other tables under Field results.")
}

// Read takes a crew file, also after a spreadsheet has sorted it or saved it in its own way.
func Read(name string, data []byte) (File, error) {
	f, err := read(name, data)
	if err != nil {
		return File{}, problem.From(err).In(name)
	}
	return f, nil
}

func read(name string, data []byte) (File, error) {
	if err := formats.CheckSize(name, len(data)); err != nil {
		return File{}, err
	}
	reader := csv.Read
	if xlsx.Is(data) {
		reader = xlsx.Read
	}
	// The first reading only finds the columns, so it may guess. The second takes every cell as written.
	guesses := intake.Options{Decimal: "point", DateOrder: "day-first"}
	table, err := reader(data, &intake.Job{Options: guesses})
	if err == nil {
		table, err = reader(data, &intake.Job{Options: intake.Options{AsText: table.Names()}})
	}
	if err != nil && !Is(data) {
		err = notCrewFile()
	}
	if err != nil {
		return File{}, err
	}
	table.Name = name
	header, err := readHeader(table)
	if err != nil {
		return File{}, err
	}
	f, records, seen := File{Header: header.Header}, table.Find(recordColumn), map[string]bool{}
	for i := range table.Len() {
		var s Site
		if json.Unmarshal([]byte(records.Text(i)), &s) != nil || s.ID == "" {
			return File{}, table.Fault(i, recordColumn, "the site's record is missing or damaged").Fix(sendAgain)
		}
		if seen[s.ID] {
			return File{}, table.Fault(i, recordColumn, "%s is there twice", s.ID).Fix(sendAgain)
		}
		f.Sites, seen[s.ID] = append(f.Sites, s), true
	}
	if len(f.Sites) != header.Sites {
		return File{}, problem.New("it has %s of its %s", words.Int(len(f.Sites)), words.Count(header.Sites, "site")).Fix(sendAgain)
	}
	f.Background = readBackground(table)
	if !bytes.Equal(f.Bytes(), data) {
		err = f.takeEdits(table)
	}
	sortSites(f.Sites)
	return f, err
}

func readHeader(table *frame.Frame) (header stored, err error) {
	c := table.Find(headerColumn)
	if c == nil || table.Find(recordColumn) == nil {
		return header, notCrewFile()
	}
	if len(c.Levels) != 1 {
		return header, problem.New("the description of the survey is missing, or there are several").At(0, headerColumn).Fix(sendAgain)
	}
	err = json.Unmarshal([]byte(c.Levels[0]), &header)
	switch {
	case header.Format > format:
		return header, problem.New("this crew file is of format %d, and this Quadrat reads up to format %d", header.Format, format).
			Fix("Update Quadrat to open it.")
	case err != nil || header.Format < 1 || header.Draw == "":
		return header, problem.New("the description of the survey is damaged").At(0, headerColumn).Fix(sendAgain)
	}
	return header, header.Form.Check()
}
