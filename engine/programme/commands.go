// Package programme has the commands that link surveys: putting several files into one table, and
// carrying a survey's sites forward to the next.
package programme

import "quadrat/engine/job"

// Commands lists the package's commands.
func Commands() []job.Command {
	return []job.Command{
		job.NewCommand("stack", "Put several surveys, or several crews' results, into one table", &stackRequest{}),
		job.NewCommand("revisit", "List an earlier survey's sites for the next: all, a share, or the panels due", &revisitRequest{}),
	}
}
