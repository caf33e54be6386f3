// Package programme has the overview of a project, and the ways from one survey to the next.
package programme
