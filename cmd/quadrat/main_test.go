package main

import (
	"encoding/json"
	"fmt"
	"os"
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

func TestJSONHasFindingsAndMessages(t *testing.T) {
	_, stdout, _ := quadrat("krige", reference.Open(t, "wheat_sampled.csv"), "--var", "yield", "--unit", "lb", "--json")
	var result struct {
		Tables   map[string]struct{ Rows [][]json.RawMessage }
		Summary  []string
		Findings []struct {
			Kind, Variable, Text   string
			Estimate, Lower, Upper json.RawMessage
		}
		Messages []struct {
			ID, Level, Text string
			Fixes           []struct {
				Flag    string
				Choices []string
			}
		}
	}
	if err := json.Unmarshal([]byte(stdout), &result); err != nil {
		t.Fatal(err, stdout)
	}
	if result.Findings[0].Text != result.Summary[0] {
		t.Errorf("the findings lead with %q, and the summary with %q", result.Findings[0].Text, result.Summary[0])
	}
	for k, kind := range []string{"total", "mean"} {
		row := fmt.Sprintf("%s", result.Tables["prediction"].Rows[k])
		matches := 0
		for _, f := range result.Findings {
			if f.Kind == kind && f.Variable == "yield" && strings.Contains(row, fmt.Sprintf(" %s ", f.Estimate)) &&
				strings.Contains(row, fmt.Sprintf(" %s %s", f.Lower, f.Upper)) {
				matches++
			}
		}
		if matches != 1 {
			t.Errorf("%d findings have the %s of %s: %s", matches, kind, row, result.Findings)
		}
	}
	dates := filepath.Join(t.TempDir(), "dates.csv")
	if err := os.WriteFile(dates, []byte("n,day\n1,01/02/2024\n2,03/04/2024\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, stdout, _ = quadrat("inspect", dates, "--json")
	if err := json.Unmarshal([]byte(stdout), &result); err != nil || len(result.Messages) != 1 {
		t.Fatal(err, stdout)
	}
	m := result.Messages[0]
	if m.ID != "date-order-unknown" || m.Level != "warning" || strings.Contains(m.Text, "--") ||
		fmt.Sprint(m.Fixes) != "[{date-order [day-first month-first]}]" {
		t.Errorf("got %+v", m)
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
