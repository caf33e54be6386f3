package crews

import (
	"fmt"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/words"
	"quadrat/engine/sitefile"
	"quadrat/internal/base/correction"
	"quadrat/internal/crew"
)

// withQueries adds to the results what each crew was warned of, so that the join can ask for it to be resolved. A
// query about the visit as a whole goes with its status, on the site's first line.
func withQueries(results *frame.Frame, f crew.File) *frame.Frame {
	rows, members := f.Lines()
	texts := make([]string, len(rows))
	for i, row := range rows {
		var queries []string
		if accounts := f.Form.Accounts(f.Sites[row]); len(accounts) == 1 && (i == 0 || rows[i-1] != row) {
			queries = siteQueries(f.Form, f.Sites[row], accounts[0])
		}
		for _, field := range f.Form.List.Fields {
			if query := field.Query(members[i].Value(field)); query != "" {
				queries = append(queries, field.Name, members[i].Value(field), query)
			}
		}
		texts[i] = correction.Join(queries...)
	}
	if !slices.ContainsFunc(texts, func(text string) bool { return text != "" }) {
		return results
	}
	return results.With(frame.TextColumn(sitefile.Queries, texts))
}

// siteQueries has a column, its value and the query, for each.
func siteQueries(form crew.Form, s crew.Site, v crew.Visit) (queries []string) {
	for _, field := range form.Fields {
		if query := field.Query(v.Value(field)); query != "" {
			queries = append(queries, field.Name, v.Value(field), query)
		}
	}
	for _, query := range visitQueries(form, s, v) {
		queries = append(queries, "status", v.Status, query)
	}
	if form.LacksList(v) {
		queries = append(queries, "status", v.Status, "No "+form.List.Name+" are listed, so the site counts as having none.")
	}
	return queries
}

func visitQueries(form crew.Form, s crew.Site, v crew.Visit) (queries []string) {
	if form.IsFar(v) {
		queries = append(queries, fmt.Sprintf("Recorded %s m from the site.", words.Fixed(*v.Distance, 0)))
	}
	if count, given := v.Count(); given && v.Status == crew.Sampled {
		if doubt := form.List.Miscount(s, count); doubt != "" {
			queries = append(queries, doubt)
		}
	}
	if recounted := form.List.Recounted(v); recounted != "" {
		queries = append(queries, recounted)
	}
	if v.Why != "" && v.Status != "" {
		queries = append(queries, "Taken out of order: "+v.Why)
	}
	return queries
}
