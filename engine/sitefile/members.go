package sitefile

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
	MemberName = "mem_name"
	// MemberColumns lists the columns that describe members, not sites. The first is 1 for each member.
	MemberColumns = "mem_cols"
)

func describesMembers(name string) bool {
	return among(name, MemberNumber, MemberWeight, MemberBasis, MemberName, MemberColumns)
}
