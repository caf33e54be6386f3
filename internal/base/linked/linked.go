// Package linked names the columns by which a table that has a row for each member of a site tells join so.
package linked

const (
	// Name holds what the members are called.
	Name = "mem_name"
	// Columns lists the columns that describe them.
	Columns = "mem_cols"
	// Submission tells apart the filled forms in the export of a tool such as ODK.
	Submission = "submission_id"
)
