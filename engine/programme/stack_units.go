package programme

import (
	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/engine/job"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/unit"
)

// inOneUnit puts the tables' weights in the unit of the first that states one, so that their totals compare.
func inOneUnit(ctx *job.Context, tables []*frame.Frame) []*frame.Frame {
	var first *frame.Frame
	var common unit.Size
	for k, table := range tables {
		own, stated := sitefile.UnitOf(table)
		switch {
		case !stated || own == common:
		case first == nil:
			first = table
			common = own
		case own.Converts(common):
			tables[k], _ = sitefile.InUnit(table, common)
			ctx.Say(say.Note("weights-converted", "The weights of %s were in %s, and are now in %s, like those of %s.",
				say.File(table.Name), say.Words(own.Name), say.Words(common.Name), say.File(first.Name)))
		default:
			ctx.Say(say.Warning("weights-in-other-units",
				"The weights of %s are in %s, and those of %s in %s. Their means and percentages can be compared, "+
					"but their totals cannot.",
				say.File(table.Name), say.Words(own.Name), say.File(first.Name), say.Words(common.Name)))
		}
	}
	return tables
}
