package main

import (
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"quadrat/internal/testkit/reference"
)

const plots = "plot,x,y,a_long_column_name\n1,0,0,5\n2,10,0,6\n3,0,10,7\n"

// inFolder moves to a new folder with files, given as names and contents in turn.
func inFolder(t *testing.T, files ...string) {
	t.Chdir(t.TempDir())
	for k := 0; k < len(files); k += 2 {
		if err := os.WriteFile(files[k], []byte(files[k+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAnInputIsNeverReplaced(t *testing.T) {
	inFolder(t, "frame.csv", plots, "old.csv", plots, "frame.prj", "EPSG:32618")
	if err := os.Symlink("frame.csv", "link.csv"); err != nil {
		t.Skip(err)
	}
	for _, out := range []string{"frame.csv", "./frame.csv", "link.csv", "old.csv", "frame.prj"} {
		if code, _, stderr := quadrat("draw", "frame.csv", "--legacy", "old.csv", "--n", "3", "--out", out); code != 1 || !strings.Contains(stderr, "is an input") {
			t.Errorf("--out %s: exit %d, %s", out, code, stderr)
		}
	}
	if got := string(reference.Bytes(t, "frame.csv")); got != plots {
		t.Errorf("the frame is now %q", got)
	}
}

func TestTheDestinationIsCheckedBeforeTheWork(t *testing.T) {
	inFolder(t, "frame.csv", plots)
	// The sample is too large, which only the work itself would find.
	for out, phrase := range map[string]string{"sites.xls": "no format", "absent/sites.csv": "cannot be written"} {
		if code, _, stderr := quadrat("draw", "frame.csv", "--n", "9", "--out", out); code != 1 || !strings.Contains(stderr, phrase) {
			t.Errorf("--out %s: exit %d, %s", out, code, stderr)
		}
	}
}

func TestTheOldFileStandsUntilTheNewOneIsWhole(t *testing.T) {
	inFolder(t, "frame.csv", plots, "sites.csv", "old")
	// A second name for the old file would show any writing in place.
	if err := os.Link("sites.csv", "before"); err != nil {
		t.Skip(err)
	}
	if code, _, stderr := quadrat("draw", "frame.csv", "--n", "2", "--out", "sites.csv"); code != 0 {
		t.Fatal(stderr)
	}
	entries, _ := os.ReadDir(".")
	info, _ := os.Stat("sites.csv")
	if string(reference.Bytes(t, "before")) != "old" || info.Size() < 100 || info.Mode().Perm() != 0o600 || len(entries) != 3 {
		t.Errorf("%v, %v", entries, info)
	}
}

func TestFilesBesideAnInputAreRead(t *testing.T) {
	inFolder(t, "g.asc", "ncols 1\nnrows 1\nxllcorner 500000\nyllcorner 4000000\ncellsize 30\n1\n", "g.PRJ", "EPSG:26917",
		"t.csv", "lake,v\n\xcc\xab\xba\xfe,1\n", "t.cpg", "GBK")
	if _, _, stderr := quadrat("inspect", "g.asc"); !strings.Contains(stderr, "g.asc has") || !strings.Contains(stderr, "UTM zone 17N") {
		t.Error(stderr)
	}
	if _, stdout, stderr := quadrat("inspect", "t.csv", "--rows", "--table", "rows"); !strings.Contains(stdout, "太湖") {
		t.Error(stdout, stderr)
	}
}

func TestWorkThatReportsNothingStillShowsProgress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var talk strings.Builder
		host, stop := showProgress(&talk)
		host.Forecast("It will be long.")
		time.Sleep(4 * time.Second)
		host.Progress(0.425)
		time.Sleep(3 * time.Second)
		if stop(); talk.String() != "progress: It will be long.\nprogress: working, 3 s\nprogress: 42%, 6 s\n" {
			t.Errorf("%q", talk.String())
		}
	})
}
