package frame

// MostlyNumbers tells a column of measurements spoilt by entries such as "<0.5" from true classes such
// as 1, 2, 3 and "4+". Either most of its distinct values, and more than five, are numbers, or the
// other entries are strays: a single row, or no more than one in fifty.
func (c *Column) MostlyNumbers() bool {
	c = c.Categories()
	distinct, numbers, others := 0, 0, 0
	for code, rows := range c.Groups() {
		if _, bad := TextColumn("", c.Levels[code:code+1]).AsNumbers(); bad < 0 {
			distinct++
			numbers += len(rows)
		} else {
			others += len(rows)
		}
	}
	return distinct > 5 && 2*distinct > len(c.Levels) || numbers > others && others <= max(1, (numbers+others)/50)
}
