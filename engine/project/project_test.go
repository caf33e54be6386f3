package project

import (
	"archive/zip"
	"bytes"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"quadrat/compute/frame"
	"quadrat/compute/raster"
	"quadrat/engine/job"
	"quadrat/engine/wire"
	"quadrat/internal/testkit/reference"
)

// format1 was saved by the page: the simulated lakes, from the draw to adjusted estimates.
func format1(t testing.TB) (data []byte, p Project, blobs Blobs) {
	data = reference.Bytes(t, filepath.Join(reference.Root(t), "testdata", "format1.quadrat"))
	p, blobs, err := Unpack("format1.quadrat", data, nil)
	if err != nil {
		t.Fatal(err)
	}
	return data, p, blobs
}

func TestFormat1OpensWholeAndRecomputes(t *testing.T) {
	_, p, blobs := format1(t)
	var tools []string
	for _, run := range p.Runs {
		tools = append(tools, run.Tool)
	}
	if !slices.Equal(tools, []string{"draw", "balance", "join", "adjust", "estimate"}) || p.Frame != "simulated_lakes.csv" || p.Settings["draw"]["seed"] != "1" {
		t.Fatalf("it opened as %s", p.Marshal())
	}
	drawn, err := wire.DecodeResult(blobs[p.Runs[0].Result])
	if err != nil || drawn.Table("sites").Len() != 155 || drawn.Table("sites").Geometry.Len() != 155 {
		t.Fatalf("the sites are not all there: %v", err)
	}
	if result, differing, err := Recompute(p, blobs, 1e-9); err != nil || differing > 0 {
		t.Errorf("%v: %s", err, result.JSON())
	}
}

func TestPackingLosesNothing(t *testing.T) {
	_, p, blobs := format1(t)
	data, err := Pack(p, blobs, nil)
	if err != nil {
		t.Fatal(err)
	}
	again, againBlobs, err := Unpack("again.quadrat", data, nil)
	again.Format, again.Version = p.Format, p.Version
	if err != nil || !cmp.Equal(p, again) || !cmp.Equal(blobs, againBlobs, cmp.Comparer(bytes.Equal)) {
		t.Errorf("%v: %s", err, cmp.Diff(p, again))
	}
}

func TestRecomputeFindsADifference(t *testing.T) {
	for tool, change := range map[string]job.Options{"draw": {"seed": "2"}, "estimate": {"variance": "srs"}, "adjust": {"status": "absent"}} {
		_, p, blobs := format1(t)
		run, _ := p.Run(tool)
		run.Options = run.Options.With(change)
		result, differing, err := Recompute(p.WithRun(run), blobs, 1e-6)
		if err != nil || differing == 0 {
			t.Fatalf("%s: %d differ: %v", tool, differing, err)
		}
		check := result.Table("check")
		for i := range check.Len() {
			if check.Find("status").Text(i) == "differs" && (check.Find("step").Text(i) != tool || check.Find("first_difference").Text(i) == "") {
				t.Errorf("after a change to %s, row %d says %q of %s", tool, i, check.Find("first_difference").Text(i), check.Find("step").Text(i))
			}
		}
	}
}

func TestAChangedFrameOutdatesAllThatFollows(t *testing.T) {
	_, p, _ := format1(t)
	estimate, _ := p.Run("estimate")
	if changed := p.Outdated(estimate); changed != "" {
		t.Errorf("%s is said to have changed", changed)
	}
	file, _ := p.File(p.Frame)
	file.Reading = job.Options{"crs": "EPSG:4267"}
	if changed := p.WithFile(file).Outdated(estimate); changed != p.Frame {
		t.Errorf("%q is said to have changed", changed)
	}
}

// rezipped passes each entry through edit, and leaves out those for which it gives nil.
func rezipped(t testing.TB, data []byte, edit func(name string, contents []byte) []byte) []byte {
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	var out bytes.Buffer
	from, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	must(err)
	to := zip.NewWriter(&out)
	for _, file := range from.File {
		entry, err := file.Open()
		must(err)
		contents, err := io.ReadAll(entry)
		must(err)
		if contents = edit(file.Name, contents); contents != nil {
			w, err := to.Create(file.Name)
			must(err)
			_, err = w.Write(contents)
			must(err)
		}
	}
	must(to.Close())
	return out.Bytes()
}

func TestDamagedAndNewerFilesAreRefused(t *testing.T) {
	data, p, _ := format1(t)
	sites, _ := p.File("sites.csv")
	with := func(entry string, edit func([]byte) []byte) []byte {
		return rezipped(t, data, func(name string, contents []byte) []byte {
			if name == entry {
				return edit(contents)
			}
			return contents
		})
	}
	replace := func(old, text string) func([]byte) []byte {
		return func(contents []byte) []byte { return bytes.Replace(contents, []byte(old), []byte(text), 1) }
	}
	for phrase, broken := range map[string][]byte{
		"cut short":          data[:len(data)/2],
		"is missing":         with(blobFolder+sites.Checksum, func([]byte) []byte { return nil }),
		"match its checksum": with(blobFolder+sites.Checksum, replace("Site-001", "Site-002")),
		"list of contents":   with(manifestName, replace("{", "[")),
		"newer Quadrat":      with(manifestName, replace(`"format": 1`, `"format": 99`)),
	} {
		if _, _, err := Unpack("old.quadrat", broken, nil); err == nil || !strings.Contains(err.Error(), phrase) || !strings.Contains(err.Error(), "old.quadrat") {
			t.Errorf("want %q, got %v", phrase, err)
		}
	}
}

func TestACommandLineQuotesWhatTheShellWouldRead(t *testing.T) {
	run := Run{Command: "draw", Output: "sites.csv", Options: job.Options{"n": "a b=3", "skip-missing": "true"},
		Inputs: map[string]File{job.MainInput: {Name: "Tom's lakes.csv", Reading: job.Options{"crs": "EPSG:5070"}}}}
	if got, want := run.CommandLine(), `quadrat draw "Tom's lakes.csv" --crs EPSG:5070 --n "a b=3" --skip-missing=true --out sites.csv`; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestCorrectionsToWeightsDoNotExcuseAPlainSurvey(t *testing.T) {
	_, p, blobs := format1(t)
	run, _ := p.Run("adjust")
	run.Options = run.Options.With(job.Options{"sizes": "Forest=900,Plains=900,Uplands=900"})
	if _, differing, err := Recompute(p.WithRun(run), blobs, 1e-6); err != nil || differing == 0 {
		t.Errorf("other weights were excused: %v", err)
	}
}

func TestARastersCellsAreCompared(t *testing.T) {
	of := func(left float64, values ...float64) *frame.Frame {
		grid := raster.Grid{Columns: 2, Rows: 2, Transform: [6]float64{left, 1, 0, 9, 0, -1}}
		return frame.OfRaster("frame", &raster.Raster{Grid: grid, Bands: []*raster.Band{raster.FromValues("value", 2, values)}})
	}
	none := math.NaN()
	for want, fresh := range map[string]*frame.Frame{
		"": of(5, 1, none, 3+1e-9, 4),
		`row 2, column 1 of band "value": "3" was stored, and now it is "7"`: of(5, 1, none, 7, 4),
		`row 1, column 2 of band "value": "" was stored, and now it is "2"`:  of(5, 1, 2, 3, 4),
		"the raster's grid or bands have changed":                            of(6, 1, none, 3, 4),
	} {
		if got := compareTables(of(5, 1, none, 3, 4), fresh, 1e-6).first; got != want {
			t.Errorf("the difference is %q, want %q", got, want)
		}
	}
}
