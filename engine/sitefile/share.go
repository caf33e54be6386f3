package sitefile

// CrewShare is the column of field results that names the crew that a site was given to. Each crew takes
// its own replacements in order.
const CrewShare = "crew_share"
