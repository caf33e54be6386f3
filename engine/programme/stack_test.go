package programme_test

import (
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// texts are the inputs a.csv, b.csv and so on.
func texts(contents ...string) jobtest.Files {
	files := jobtest.Files{}
	for k, text := range contents {
		files[job.InputFlag(k)] = job.File{Name: string(rune('a'+k)) + ".csv", Data: []byte(text)}
	}
	return files
}

func run(t *testing.T, command string, files jobtest.Files, options job.Options) *job.Result {
	t.Helper()
	return jobtest.Run(t, engine.Commands(), command, files, options)
}

func asFile(t *testing.T, table *frame.Frame) job.File {
	t.Helper()
	return jobtest.Written(t, table.Name+".csv", table)
}

func TestStackMatchesColumnsAndLabelsTheSurveys(t *testing.T) {
	files := texts("siteID,wgt,depth,year\nA,2,1.5,99\n", "Site ID;Weight;DEPTH;ph\nA;3;2,5;7\nB;3;<1,0;8\n")
	result := run(t, "stack", files, job.Options{"names": "before,after", "years": "2020,2025", "input2-nondetects": "half"})
	want := "survey,year,siteID,wgt,depth,year_field,ph\nbefore,2020,A,2,1.5,99,\nafter,2025,A,3,2.5,,7\nafter,2025,B,3,0.5,,8\n"
	if got := string(asFile(t, result.Tables[0]).Data); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	jobtest.Mentions(t, run(t, "stack", files, nil).Warnings, `has numbers in a.csv, but text such as "<1.0" in b.csv`)
	jobtest.Refused(t, engine.Commands(), "stack", files, job.Options{"names": "one"}, "1 names were given for 2 files")
	jobtest.Refused(t, engine.Commands(), "stack", files, job.Options{"names": "one,one"}, "two surveys are called")
	jobtest.Refused(t, engine.Commands(), "stack", files, job.Options{"years": "2020,2020"}, "twice the population")
	jobtest.Refused(t, engine.Commands(), "stack", texts("wgt,wgt_design\n3,2\n", "wgt,siteuse\n2,Base\n2,Over\n"), nil, "b.csv", "not been adjusted")
	jobtest.Refused(t, engine.Commands(), "inspect", files, nil, `takes no file as "input2"`)
}

func TestStackMovesSitesIntoTheFirstFilesSystem(t *testing.T) {
	// The central meridian of UTM zone 18 is 75°W, and it crosses the equator at (500000, 0).
	files := texts("id,x,y\nA,400000,100000\n", "id,lon,lat\nB,-75,0\n")
	table := run(t, "stack", files, job.Options{"crs": "32618"}).Tables[0]
	reference.Close(t, "x as it was", table.Find("x").Values[0], 400_000, 0)
	reference.Close(t, "x from degrees", table.Find("x").Values[1], 500_000, 1e-9)
	reference.Close(t, "y from degrees", 1+table.Find("y").Values[1], 1, 1e-6)
}

func TestMergingJoinsWhatAgreesAndSettlesNothing(t *testing.T) {
	crew, lab, other := "siteID,status,depth\nA,Sampled,1\nB,Sampled,2\nC,Refused,\n", "site,nitrate\nA,0.5\nB,0.7\n", "siteID,depth\nB,9\n"
	want := []string{"A Sampled 1 0.5", "B   0.7", "B  9 ", "B Sampled 2 ", "C Refused  "}
	for _, order := range [][]string{{crew, lab, other}, {other, lab, crew}} {
		result := run(t, "stack", texts(order...), job.Options{"merge": "true"})
		table := result.Tables[0]
		var got []string
		for i := range table.Len() {
			got = append(got, strings.Join([]string{table.Find("siteID").Text(i), table.Find("status").Text(i), table.Find("depth").Text(i), table.Find("nitrate").Text(i)}, " "))
		}
		if slices.Sort(got); !slices.Equal(got, want) || !slices.Equal(result.Table("disagreements").Find("column").Levels, []string{"depth"}) {
			t.Errorf("got %q", got)
		}
		jobtest.Mentions(t, result.Warnings, "disagree about B")
	}
	if twice := run(t, "stack", texts(crew, crew), job.Options{"merge": "true"}).Tables[0]; string(asFile(t, twice).Data) != crew {
		t.Errorf("a file merged with itself became\n%s", asFile(t, twice).Data)
	}
	if named := run(t, "stack", texts(crew, "Pond,b\nA,2\n"), job.Options{"merge": "true", "id": "Pond"}).Tables[0]; named.Len() != 3 {
		t.Errorf("with the IDs named there are %d rows", named.Len())
	}
	jobtest.Refused(t, engine.Commands(), "stack", texts(crew, "a,b\n1,2\n"), job.Options{"merge": "true"}, "b.csv", "site IDs")
}
