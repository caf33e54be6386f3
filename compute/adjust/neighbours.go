package adjust

import "slices"

// withoutNeighbours takes the nearest replacements out of a survey. They are not drawn from the frame but
// follow the losses, so counting them as sites would give too much weight to where losses are common. Heirs
// has, for each planned site in the population with a sampled neighbour, the sampled sites that share its weight.
func (s Survey) withoutNeighbours() (planned Survey, heirs map[int][]int) {
	planned, heirs = s, map[int][]int{}
	if len(s.Near) > 0 {
		planned.Sites = slices.Clone(s.Sites)
	}
	for origin, near := range s.Near {
		for _, i := range near {
			if planned.Sites[i].Status = NotEvaluated; s.Sites[i].Status == Sampled && s.Sites[origin].Status != NonTarget {
				heirs[origin], planned.Sites[origin].Status = append(heirs[origin], i), Sampled
			}
		}
		if heirs[origin] != nil && s.Sites[origin].Status == Sampled {
			heirs[origin] = append(heirs[origin], origin)
		}
	}
	return planned, heirs
}

func handOver(weights []float64, origin int, heirs []int) {
	share := weights[origin] / float64(len(heirs))
	weights[origin] = 0
	for _, i := range heirs {
		weights[i] = share
	}
}
