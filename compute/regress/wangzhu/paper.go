package wangzhu

import (
	"math"
	"slices"
)

// Published is a cell of the paper's Table 3, or of its further run at n = 6,400. What the paper
// does not give is NaN.
type Published struct{ RMSE, RelativeBias, Coverage float64 }

type cell struct {
	design       Design
	n            int
	reach, block float64
}

// table3 has RMSE × 100, relative bias and 90% coverage, each for the intercept and then the slope.
var table3 = map[cell][6]float64{
	{Uniform, 400, 1, 2}: {0.63, 0.14, -0.14, -0.10, 0.86, 0.88},
	{Uniform, 400, 1, 3}: {0.73, 0.16, -0.15, -0.07, 0.87, 0.88},
	{Uniform, 400, 2, 2}: {1.79, 0.44, -0.34, -0.31, 0.81, 0.83},
	{Uniform, 400, 2, 3}: {1.67, 0.38, -0.28, -0.22, 0.83, 0.86},
	{Uniform, 900, 1, 3}: {0.25, 0.04, -0.09, -0.03, 0.89, 0.89},
	{Uniform, 900, 1, 4}: {0.30, 0.05, -0.10, -0.02, 0.88, 0.90},
	{Uniform, 900, 2, 3}: {0.68, 0.11, -0.24, -0.18, 0.85, 0.86},
	{Uniform, 900, 2, 4}: {0.69, 0.11, -0.22, -0.13, 0.85, 0.88},
	{Normal, 400, 1, 2}:  {0.52, 0.12, -0.12, -0.06, 0.88, 0.88},
	{Normal, 400, 1, 3}:  {0.65, 0.14, -0.14, -0.04, 0.87, 0.88},
	{Normal, 400, 2, 2}:  {1.88, 0.44, -0.37, -0.32, 0.82, 0.82},
	{Normal, 400, 2, 3}:  {1.76, 0.37, -0.31, -0.22, 0.83, 0.84},
	{Normal, 900, 1, 3}:  {0.21, 0.04, -0.04, -0.02, 0.89, 0.90},
	{Normal, 900, 1, 4}:  {0.26, 0.05, -0.05, -0.02, 0.89, 0.90},
	{Normal, 900, 2, 3}:  {0.65, 0.12, -0.24, -0.22, 0.85, 0.85},
	{Normal, 900, 2, 4}:  {0.66, 0.12, -0.21, -0.17, 0.84, 0.86},

	{Uniform, 6400, 2, 10}: {math.NaN(), math.NaN(), math.NaN(), math.NaN(), 0.91, 0.91},
	{Normal, 6400, 2, 10}:  {math.NaN(), math.NaN(), math.NaN(), math.NaN(), 0.88, 0.89},
}

// table2 has the variance relative to the independent design, for the intercept and the slope.
var table2 = map[cell][2]float64{
	{Uniform, 400, 1, 0}: {0.87, 0.86}, {Uniform, 900, 1, 0}: {0.83, 0.82},
	{Uniform, 400, 2, 0}: {0.81, 0.79}, {Uniform, 900, 2, 0}: {0.83, 0.83},
	{Normal, 400, 1, 0}: {0.70, 0.73}, {Normal, 900, 1, 0}: {0.74, 0.78},
	{Normal, 400, 2, 0}: {0.73, 0.74}, {Normal, 900, 2, 0}: {0.76, 0.78},
}

const paperLevel = 0.9

// Paper is what the paper reports for a block size and term.
func (s Scenario) Paper(block float64, term int) Published {
	values, ok := table3[cell{s.Design, s.N, s.Range, block}]
	if !ok || !slices.Contains(s.Blocks, block) {
		return Published{math.NaN(), math.NaN(), math.NaN()}
	}
	if s.Level != paperLevel {
		values[4+term] = math.NaN()
	}
	return Published{values[term] / 100, values[2+term], values[4+term]}
}

// PaperEfficiency is the paper's ratio of a term's variance to that under Independent, or NaN.
func (s Scenario) PaperEfficiency(term int) float64 {
	if values, ok := table2[cell{s.Design, s.N, s.Range, 0}]; ok {
		return values[term]
	}
	return math.NaN()
}
