package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"quadrat/engine"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

func quadrat(args ...string) (code int, stdout, stderr string) {
	var out, talk strings.Builder
	code = run(args, &out, &talk)
	return code, out.String(), talk.String()
}

func TestEstimatesGoToAFileAtFullPrecision(t *testing.T) {
	out := filepath.Join(t.TempDir(), "total.csv")
	code, stdout, stderr := quadrat("estimate", reference.Open(t, "ny_sample.csv"), "--var", "PCTAGE65P", "--var=PEXPOSURE", "--weight", "wgt",
		"--variance", "local", "--table", "total", "--out", out)
	if code != 0 || stdout != "" {
		t.Fatal(code, stdout, stderr)
	}
	reference.Match(t, reference.CSV(t, out), reference.CSV(t, reference.Open(t, "expected/ny_local_total.csv")), 1e-9)
}

func TestADrawWithoutASeedSaysHowToRepeatIt(t *testing.T) {
	frame := reference.Open(t, "seine_rivers.zip")
	_, first, stderr := quadrat("draw", frame, "--n", "5")
	_, after, _ := strings.Cut(stderr, "--seed ")
	seed, _, _ := strings.Cut(after, " ")
	_, again, _ := quadrat("draw", frame, "--n", "5", "--seed", seed)
	if !strings.HasPrefix(first, "siteID,siteuse,replsite,lon_WGS84,lat_WGS84,x,y,stratum,wgt,ip,caty,") || again != first {
		t.Errorf("%s\nand with the seed %q:\n%s", first, seed, again)
	}
}

func TestJSONHasAllTables(t *testing.T) {
	_, stdout, _ := quadrat("inspect", reference.Open(t, "wheat.csv"), "--json", "--seed", "1", "--conf", "90")
	var result struct {
		Tables map[string]struct{ Rows []json.RawMessage }
	}
	if err := json.Unmarshal([]byte(stdout), &result); err != nil || len(result.Tables["columns"].Rows) != 6 || len(result.Tables["frame"].Rows) != 1 {
		t.Error(err, stdout)
	}
}

func TestBadInputExitsWithAMessage(t *testing.T) {
	wheat := reference.Open(t, "wheat.csv")
	for phrase, args := range map[string][]string{
		`no command "drew"`: {"drew"}, "absent.csv: it cannot be read": {"inspect", "absent.csv"}, "no file was given": {"inspect"},
		"unknown flag: --m": {"draw", wheat, "--m", "5"}, "--stratum": {"draw", wheat, "--n", "5", "--stratum", "soil"},
		"--table with one of: columns": {"inspect", wheat, "--table", "nope"}, "takes one file": {"inspect", wheat, wheat},
		`no study "x"`: {"compare", "--study", "x"}, "damaged": {"run", wheat},
	} {
		if code, stdout, stderr := quadrat(args...); code != 1 || stdout != "" || !strings.Contains(stderr, phrase) {
			t.Errorf("%v: exit %d, %q, %q", args, code, stdout, stderr)
		}
	}
}

func TestEveryCommandHasHelp(t *testing.T) {
	for _, command := range engine.Commands() {
		_, stdout, _ := quadrat("help", command.Name, "--study="+command.Study)
		jobtest.Mentions(t, []string{stdout}, "Usage: quadrat "+command.Name, "--out")
	}
}
