// Package fieldwork joins field results to sites and adjusts their weights.
package fieldwork

import "quadrat/engine/job"

// Commands lists the package's commands.
func Commands() []job.Command {
	return []job.Command{
		job.NewCommand("join", "Join field results to sites by site ID", &joinRequest{}),
		job.NewCommand("adjust", "Adjust weights for replacements, non-target sites and refusals", &adjustRequest{}),
	}
}
