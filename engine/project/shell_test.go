package project

import (
	"os/exec"
	"testing"

	"quadrat/engine/job"
)

func TestCommandsNameTheUsersOwnFiles(t *testing.T) {
	lakes := File{Name: "-lakes.zip", Sources: []Source{{"-lakes.shp", "1"}, {"-lakes.dbf", "2"}}}
	drawn, filledIn := File{Name: "sites.csv", MadeBy: "draw"}, File{Name: "Sites.csv"}.Renamed("my-sites.csv")
	again := filledIn.Renamed("my-sites-2.csv")
	p := Project{Files: []File{lakes, drawn, filledIn, again}}
	for want, run := range map[string]Run{
		`quadrat draw ./-lakes.shp --out sites-quadrat.csv`:        {Command: "draw", Inputs: map[string]File{job.MainInput: lakes}, Output: "sites.csv"},
		`quadrat join sites-quadrat.csv --results Sites.csv`:       {Command: "join", Inputs: map[string]File{job.MainInput: drawn, "results": filledIn}},
		`quadrat inspect my-sites-2.csv --na "-9.9" --var "a\,b%"`: {Command: "inspect", Inputs: map[string]File{job.MainInput: again}, Options: job.Options{"na": "-9.9", "var": `a\,b%`}},
	} {
		for _, shell := range []Shell{Unix, Windows} {
			if got := p.CommandLines(run, shell)[0]; got != want {
				t.Errorf("got  %s\nwant %s", got, want)
			}
		}
	}
}

func TestWordsSurviveTheShell(t *testing.T) {
	for word, windows := range map[string]string{
		"Tom's a&b (1).csv": `"Tom's a&b (1).csv"`, "class != 3": `"class != 3"`, "cost $5 `x`!": "^\"cost $5 `x`^!^\"",
		`GEOGCS["a|b"]`: `^"GEOGCS[\^"a^|b\^"]^"`, `%PATH% \`: `^"^%PATH^% \\^"`,
	} {
		if got := Windows.quote(word); got != windows {
			t.Errorf("%s is %s on Windows, want %s", word, got, windows)
		}
		if _, err := exec.LookPath("sh"); err != nil {
			continue
		}
		if got, err := exec.CommandContext(t.Context(), "sh", "-c", "printf %s "+Unix.quote(word)).Output(); err != nil || string(got) != word {
			t.Errorf("%s came through as %s, %v", word, got, err)
		}
	}
}
