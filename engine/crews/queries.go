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
// query about the visit as a whole goes with its status.
func withQueries(results *frame.Frame, f crew.File) *frame.Frame {
	texts := make([]string, len(f.Sites))
	for i, s := range f.Sites {
		accounts := f.Form.Accounts(s)
		if len(accounts) != 1 {
			continue
		}
		v := accounts[0]
		var queries []string
		for _, field := range f.Form.Fields {
			if query := field.Query(v.Value(field)); query != "" {
				queries = append(queries, field.Name, v.Value(field), query)
			}
		}
		for _, query := range visitQueries(f.Form, v) {
			queries = append(queries, "status", v.Status, query)
		}
		texts[i] = correction.Join(queries...)
	}
	if !slices.ContainsFunc(texts, func(text string) bool { return text != "" }) {
		return results
	}
	return results.With(frame.TextColumn(sitefile.Queries, texts))
}

func visitQueries(form crew.Form, v crew.Visit) (queries []string) {
	if form.IsFar(v) {
		queries = append(queries, fmt.Sprintf("Recorded %s m from the site.", words.Fixed(*v.Distance, 0)))
	}
	if v.Why != "" && v.Status != "" {
		queries = append(queries, "Taken out of order: "+v.Why)
	}
	return queries
}
