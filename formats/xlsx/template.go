package xlsx

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/formats/internal/xmlscan"
)

// Entry says what is to be typed into a column. With nothing else set, that is text.
type Entry struct {
	Column string
	// Prompt is shown beside the selected cell.
	Prompt string
	// Choices make a drop-down list.
	Choices []string
	// Number and Date check what is typed. A number beyond Min or Max, which may be nil, is queried.
	Number, Date bool
	Min, Max     *float64
}

// Template is Write for a table to fill in. The drop-down lists come from a hidden sheet, since a list
// within a rule may have no commas and only 255 characters.
func Template(f *frame.Frame, title string, entries []Entry) ([]byte, error) {
	var styles, rules strings.Builder
	var lists []*frame.Column
	longest := 0
	for _, e := range entries {
		longest = max(longest, len(e.Choices))
	}
	for j, c := range f.Columns {
		at := slices.IndexFunc(entries, func(e Entry) bool { return e.Column == c.Name })
		if at < 0 {
			continue
		}
		e, style, rule, formulas := entries[at], textStyle, "", ""
		switch {
		case len(e.Choices) > 0:
			rule = `type="list"`
			formulas = fmt.Sprintf("<formula1>%s!$%[2]s$2:$%[2]s$%d</formula1>", listsSheet, columnLetters(len(lists)), len(e.Choices)+1)
			lists = append(lists, frame.TextColumn(c.Name, slices.Concat(e.Choices, make([]string, longest-len(e.Choices)))))
		case e.Date:
			style, rule, formulas = dateStyle, `type="date" operator="greaterThan"`, "<formula1>1</formula1>"
		case e.Number:
			style, rule = "0", `type="decimal" errorStyle="warning"`
			formulas = "<formula1>" + frame.FormatNumber(*cmp.Or(e.Min, new(-1e300))) + "</formula1><formula2>" +
				frame.FormatNumber(*cmp.Or(e.Max, new(1e300))) + "</formula2>"
		}
		const longestPrompt = 120 // Excel takes 255 UTF-16 units.
		prompt := []rune(e.Prompt)
		fmt.Fprintf(&styles, `<col min="%d" max="%[1]d" width="18" customWidth="1" style="%s"/>`, j+1, style)
		fmt.Fprintf(&rules, `<dataValidation %s allowBlank="1" showInputMessage="1" showErrorMessage="1" prompt="%s" sqref="%[3]s2:%[3]s%d">%s</dataValidation>`,
			rule, xmlscan.Escape(string(prompt[:min(len(prompt), longestPrompt)])), columnLetters(j), max(f.Len(), 1)+1, formulas)
	}
	if rules.Len() == 0 {
		return Write(f, title)
	}
	cells, err := writeSheet(f, "<cols>"+styles.String()+"</cols>", "<dataValidations>"+rules.String()+"</dataValidations>")
	if err != nil {
		return nil, err
	}
	hidden, err := writeSheet(frame.New(listsSheet, lists...), "", "")
	if err != nil {
		return nil, err
	}
	return pack(writtenSheet{title, "", cells}, writtenSheet{listsSheet, ` state="hidden"`, hidden})
}
