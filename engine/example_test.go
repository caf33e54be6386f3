package engine_test

import (
	"fmt"

	"quadrat/engine"
	"quadrat/engine/job"
)

func ExampleRun() {
	survey := job.File{Name: "lakes.csv", Data: []byte("depth,wgt\n1,10\n2,10\n3,10\n6,10\n")}
	result, err := engine.Run(job.Call{
		Command: "estimate",
		Options: job.Options{"var": "depth", "variance": "srs"},
		Files:   map[string]job.File{job.MainInput: survey},
	})
	if err != nil {
		panic(err)
	}
	mean := result.Table("mean")
	fmt.Printf("%.1f with a standard error of %.2f\n", mean.Find("Estimate").Values[0], mean.Find("StdError").Values[0])
	// Output: 3.0 with a standard error of 1.08
}
