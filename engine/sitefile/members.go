package sitefile

import "quadrat/internal/base/linked"

// The columns of a file whose rows are members of sites, such as trees or households. A site with none keeps one row.
const (
	// MemberNumber numbers each site's rows from 1, so a number that comes again shows another survey.
	MemberNumber = "mem_no"
	// MemberWeight is how many members the row stands for at its site. It is 0 at a sampled site that has none, and
	// empty at a site that was not sampled.
	MemberWeight = "mem_wgt"
	// MemberBasis says how that was found: "site" in a full count, "ha" from a plot's area, or "total" from the
	// number of members that the site has in all.
	MemberBasis = "mem_per"
	// MemberName is what the members are called, in the plural.
	MemberName = linked.Name
	// MemberColumns lists the columns that describe members, not sites. The first is 1 for each member.
	MemberColumns = linked.Columns
)

// The columns of results whose members were listed in the field, and selected at random from that list.
const (
	// ListTotal is how many the crew listed at the site, ListNumber the number of a selected one, and ListStatus what
	// became of it. ListSeat counts the selected ones in an XLSForm.
	ListTotal  = "list_total"
	ListNumber = "list_number"
	ListStatus = "list_status"
	ListSeat   = "list_seat"
	// ListExpected is the frame's count, with which an XLSForm compares ListTotal.
	ListExpected = "list_expected"
	// ListPlace is the site's name, which an XLSForm shows to the crew.
	ListPlace = "list_place"
	// ListEligible is ListTotal less the share that the selection showed to be ineligible. Joining adds it.
	ListEligible = "list_eligible"
)

// DescribesSelection tells those columns by their names.
func DescribesSelection(name string) bool {
	return among(name, ListTotal, ListNumber, ListStatus, ListSeat, ListExpected, ListPlace, ListEligible)
}

func describesMembers(name string) bool {
	return among(name, MemberNumber, MemberWeight, MemberBasis, MemberName, MemberColumns)
}
