package sitefile

// CrewShare is the column of field results that names the crew that a site was given to. Each crew takes
// its own replacements in order.
const CrewShare = "crew_share"

// Disputed is the status that merging gives a site whose entries disagree. Adjusting refuses it.
const Disputed = "Disputed"
