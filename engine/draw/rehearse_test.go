package draw

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"quadrat/compute/adjust"
	"quadrat/compute/rng"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// rehearsed draws as the command does, but hands back the survey that a rehearsal would adjust.
type rehearsed struct{ request }

var lastRehearsed adjust.Survey

func (r *rehearsed) Run(ctx *job.Context) (*job.Result, error) {
	data, err := ctx.Load(r.Input)
	if err != nil {
		return nil, err
	}
	population, err := r.Population(ctx, data)
	if err != nil {
		return nil, err
	}
	ready, err := population.Prepare(ctx, r.Design, r.Size)
	if err == nil {
		_, lastRehearsed, err = ready.Rehearse(rng.New(r.Seed, "draw", 0), r.Revisits)
	}
	return &job.Result{}, err
}

func TestARehearsalWeighsAsTheSitesFileDoes(t *testing.T) {
	commands := append(Commands(), job.NewCommand("rehearse", "", &rehearsed{}))
	for _, c := range []struct {
		file    string
		options job.Options
	}{
		{"ny_tracts.csv", job.Options{"aux": "POP8", "design": "lpm2", "stratum": "zone"}},
		{"ny_tracts.csv", job.Options{"aux": "POP8", "legacy-design": "hand"}},
		{"ny_tracts.csv", job.Options{"caty": "zone", "mindis": "600"}},
		{"nc_counties.geojson", job.Options{"aux": "BIR74"}},
	} {
		files, options := jobtest.Input(t, reference.Open(t, c.file)), job.Options{"n": "30", "over": "12", "seed": "1"}.With(c.options)
		if options["legacy-design"] != "" {
			files["legacy"] = job.File{Name: "old.csv", Data: []byte("x,y\n406502,4767685.48\n383528.42,4755759.05\n")}
		}
		jobtest.Run(t, commands, "rehearse", files, options)
		file, err := sitefile.Read(jobtest.Run(t, commands, "draw", files, options).Tables[0])
		if err != nil {
			t.Fatal(err)
		}
		statuses := make([]adjust.Status, file.Len())
		for i := range len(statuses) - 3 {
			statuses[i] = []adjust.Status{adjust.Sampled, adjust.Sampled, adjust.NoAccess, adjust.Sampled, adjust.NonTarget}[i%5]
			lastRehearsed.Sites[i].Status = statuses[i]
		}
		got := file.Fieldwork(file.Find(sitefile.Weight).Values, file.Find(sitefile.Stratum).Categories(), statuses).Weigh().Final
		if want := lastRehearsed.Weigh().Final; !floats.EqualApprox(got, want, 1e-9) || floats.Sum(got) == 0 {
			t.Errorf("%v: the file gives %v, the rehearsal %v", c.options, got, want)
		}
	}
}
