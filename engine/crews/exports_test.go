package crews_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/formats"
	"quadrat/formats/xlsx"
	"quadrat/internal/meaning"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// These exports are made up, in the layouts of the three tools. Site-1 has two trees, Site-2 none, Site-3 had no access
// and Site-4 has one.
const (
	centralPlots = `SubmissionDate,site_role,siteID,crew_share,status,reason,slope,any_trees,photo,notes,var_units,meta-instanceID,KEY,SubmitterID,SubmitterName,AttachmentsPresent,AttachmentsExpected,Status,ReviewState,DeviceID,Edits,FormVersion
2026-06-01T09:10:11.120Z,Planned site,Site-4,A,Sampled,,4,yes,17.jpg,,dbh=cm,uuid:d,uuid:d,7,Crew A,1,1,,,collect:x,0,1
2026-06-01T09:10:12.120Z,Planned site,Site-1,A,Sampled,,9,yes,,wrong plot,dbh=cm,uuid:e,uuid:e,7,Crew A,0,0,,rejected,collect:x,0,1
2026-06-01T09:10:13.120Z,Planned site,Site-1,A,Sampled,,1,yes,,,dbh=cm,uuid:a,uuid:a,7,Crew A,0,0,,approved,collect:x,0,1
2026-06-01T09:10:14.120Z,Planned site,Site-2,A,Sampled,,2,no,,,dbh=cm,uuid:b,uuid:b,7,Crew A,0,0,,,collect:x,0,1
2026-06-01T09:10:15.120Z,Planned site,Site-3,A,No access,Refused,,,,,dbh=cm,uuid:c,uuid:c,7,Crew A,0,0,,,collect:x,0,1
`
	centralTrees = `species,dbh,PARENT_KEY,KEY
oak,30,uuid:d,uuid:d/trees[1]
oak,99,uuid:e,uuid:e/trees[1]
oak,10,uuid:a,uuid:a/trees[1]
pine,20,uuid:a,uuid:a/trees[2]
`
	koboPlots = `Site role,Site ID,crew_share,Status,Reason,slope,Any trees,Photo,Photo_URL,Notes,_id,_uuid,_submission_time,_validation_status,_notes,_status,_submitted_by,__version__,_tags,_index
Planned site,Site-4,A,Sampled,,4,yes,,,,51,d,2026-06-01,,,submitted_via_web,,v1,,1
Planned site,Site-1,A,Sampled,,9,yes,,,,52,e,2026-06-01,Not Approved,,submitted_via_web,,v1,,2
Planned site,Site-1,A,Sampled,,1,yes,,,,53,a,2026-06-01,Approved,,submitted_via_web,,v1,,3
Planned site,Site-2,A,Sampled,,2,no,,,,54,b,2026-06-01,,,submitted_via_web,,v1,,4
Planned site,Site-3,A,No access,Refused,,,,,,55,c,2026-06-01,,,submitted_via_web,,v1,,5
`
	koboTrees = `trees/species,trees/dbh,_index,_parent_table_name,_parent_index,_submission__id,_submission__status
oak,30,1,Plots,1,51,submitted_via_web
oak,99,2,Plots,2,52,submitted_via_web
oak,10,3,Plots,3,53,submitted_via_web
pine,20,4,Plots,3,53,submitted_via_web
`
	koboStems = "length,_index,_parent_table_name,_parent_index\n5,1,trees,1\n"
	esriPlots = `ObjectID,GlobalID,Site role,Site ID,crew_share,Status,Reason,slope,Any trees,Notes,CreationDate,Creator,EditDate,Editor,x,y
1,d4,Planned site,Site-4,A,Sampled,,4,yes,,6/21/2026 9:10:11 AM,crew,6/21/2026 9:10:11 AM,crew,-93.1,45.1
2,a1,Planned site,Site-1,A,Sampled,,1,yes,,6/21/2026 9:10:11 AM,crew,6/21/2026 9:10:11 AM,crew,-93.2,45.2
3,b2,Planned site,Site-2,A,Sampled,,2,no,,6/21/2026 9:10:11 AM,crew,6/21/2026 9:10:11 AM,crew,-93.3,45.3
4,c3,Planned site,Site-3,A,No access,Refused,,,,6/21/2026 9:10:11 AM,crew,6/21/2026 9:10:11 AM,crew,0,0
`
	esriTrees = `ObjectID,GlobalID,species,dbh,ParentGlobalID,CreationDate,Creator,EditDate,Editor
1,f1,oak,30,{D4},6/21/2026 9:10:11 AM,crew,6/21/2026 9:10:11 AM,crew
2,f2,oak,10,{A1},6/21/2026 9:10:11 AM,crew,6/21/2026 9:10:11 AM,crew
3,f3,pine,20,{A1},6/21/2026 9:10:11 AM,crew,6/21/2026 9:10:11 AM,crew
`
)

// zipped and workbook take names and tables by turns.
func zipped(t *testing.T, parts ...string) job.File {
	var names []string
	var files [][]byte
	for part := range slices.Chunk(parts, 2) {
		names = append(names, part[0]+".csv")
		files = append(files, []byte(part[1]))
	}
	_, data, err := formats.Bundle(names, files)
	if err != nil {
		t.Fatal(err)
	}
	return job.File{Name: "export.zip", Data: data}
}

func workbook(t *testing.T, parts ...string) job.File {
	var sheets []*frame.Frame
	for part := range slices.Chunk(parts, 2) {
		reading, err := formats.Read(part[0], []byte(part[1]), formats.Options{})
		if err != nil {
			t.Fatal(err)
		}
		sheets = append(sheets, reading.Frame)
	}
	data, err := xlsx.WriteAll(sheets...)
	if err != nil {
		t.Fatal(err)
	}
	return job.File{Name: "export.xlsx", Data: data}
}

func TestExportsWithRepeatsJoinWithNoSettings(t *testing.T) {
	sites, _ := drawAndShare(t, job.Options{"n": "4", "seed": "1"}, "A")
	for tool, export := range map[string]job.File{
		"Central": zipped(t, "plots - audit", "instance ID,event\nuuid:a,form start\n", "plots-trees", centralTrees,
			"plots", centralPlots),
		"Kobo":               workbook(t, "Plots", koboPlots, "trees", koboTrees, "stems", koboStems),
		"Survey123 in CSV":   zipped(t, "survey_0", esriPlots, "trees_1", esriTrees),
		"Survey123 in Excel": workbook(t, "survey_0", esriPlots, "trees_1", esriTrees),
	} {
		t.Run(tool, func(t *testing.T) {
			for variable, want := range map[string]float64{"members": 3, "dbh": 60, "slope": 7} {
				joined, estimates := estimated(t, sites, export, variable)
				reference.Close(t, variable, estimates.Table("total").Find("Estimate").Values[0], want*side*side/3,
					1e-9)
				if name := joined.Tables[0].Find(sitefile.MemberName).Text(0); name != "trees" ||
					len(joined.Warnings) > 1 {
					t.Fatalf("the %s come with %q", name, joined.Warnings)
				}
			}
		})
	}
}

func TestAFormsPositionNeitherMovesTheSitesNorIsAMeasurement(t *testing.T) {
	sites, _ := drawAndShare(t, job.Options{"n": "3", "seed": "1"}, "A")
	for _, export := range []string{
		"siteID,status,depth,gps_position-Latitude,gps_position-Longitude,gps_position-Altitude\n" +
			"Site-1,Sampled,1,45.1,-93.1,200\nSite-2,Sampled,2,45.2,-93.2,210\nSite-3,Sampled,3,,,\n",
		"Site ID,Status,depth,GPS position,_GPS position_latitude,_GPS position_longitude\n" +
			"Site-1,Sampled,1,45.1 -93.1 0 5,45.1,-93.1\nSite-2,Sampled,2,45.2 -93.2 0 5,45.2,-93.2\n" +
			"Site-3,Sampled,3,,,\n",
	} {
		joined, _ := estimated(t, sites, job.File{Name: "export.csv", Data: []byte(export)}, "depth")
		survey := joined.Tables[0]
		if got := meaning.Measurements(survey); !slices.Equal(got, []string{"zone", "depth"}) ||
			joined.Warnings != nil {
			t.Errorf("the measurements are %q, with the warnings %q", got, joined.Warnings)
		}
		if !slices.Equal(survey.Geometry.X, survey.Find(sitefile.X).Values) || survey.Geometry.X[0] < 0 {
			t.Errorf("the sites are now at %v", survey.Geometry.X)
		}
	}
}

func TestWhatIsWrongWithAnExportIsSaid(t *testing.T) {
	sites, _ := drawAndShare(t, job.Options{"n": "4", "seed": "1"}, "A")
	with := func(export job.File) jobtest.Files { return jobtest.Files{job.MainInput: sites, "results": export} }
	twice := jobtest.Run(t, commands, "join", with(zipped(t, "plots", strings.Replace(centralPlots, "rejected", "", 1),
		"plots-trees", centralTrees+"oak,5,uuid:z,uuid:z/trees[1]\n")), nil)
	jobtest.Message(t, twice, "results-disagree")
	jobtest.Message(t, twice, "repeats-without-submission")
	if got := rowsOf(twice.Tables[0], "siteID", "dbh"); fmt.Sprint(got) != "[Site-1  Site-2  Site-3  Site-4 30]" {
		t.Errorf("a site that was submitted twice gives %q", got)
	}

	two := with(zipped(t, "plots", centralPlots, "plots-trees", centralTrees, "plots-logs",
		"length,PARENT_KEY,KEY\n3,uuid:b,k\n"))
	jobtest.Refused(t, commands, "join", two, nil, "plots + plots-trees", "plots + plots-logs")
	for layer, rows := range map[string]int{"plots + plots-logs": 4, "plots-trees": 4, "plots": 5} {
		reading, err := formats.Read("export.zip", two["results"].Data, formats.Options{Layer: layer})
		if err != nil || reading.Frame.Len() != rows || (reading.Frame.Find("KEY") == nil) != strings.Contains(layer,
			"+") {
			t.Errorf("%s gives %+v: %v", layer, reading, err)
		}
	}
}

func TestHouseholdsSelectedInAnXLSFormJoinWithNoSettings(t *testing.T) {
	sites, _ := drawAndShare(t, job.Options{"n": "3", "seed": "1"}, "A")
	export := workbook(t, "Nets", "Site ID,Status,List "+
		"total,_index\nSite-1,Sampled,40,1\nSite-2,Sampled,0,2\nSite-3,Sampled,90,3\n",
		"households", `list_seat,List number,List status,net,_index,_parent_index
1,7,Completed,1,1,1
2,31,Completed,0,2,1
3,12,No response,,3,1
1,88,Ineligible,,4,3
2,2,Completed,1,5,3
3,40,Refused,,6,3
`)
	joined, estimates := estimated(t, sites, export, "net")
	reference.Close(t, "nets", estimates.Table("total").Find("Estimate").Values[0], (20+60)*side*side/3, 1e-9)
	names := joined.Tables[0].Names()
	if slices.Contains(names, "List number") || slices.Contains(names, "List total") {
		t.Errorf("the form's own columns look like measurements among %q", names)
	}
}
