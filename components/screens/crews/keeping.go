package crews

import (
	"encoding/json"
	"slices"
	"strings"

	"quadrat/components/internal/workspace"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/internal/crew"
)

// A crew's work is stored as a project with one file. Each site's visits are a setting, so a keystroke saves little.
const (
	phoneStep, phoneFile = "crew", "crew-file.csv"
	// The settings: the site whose card is open, the sites changed since the last sending, and a site's visits.
	openKey, unsentKey, visitKey = "open", "unsent", "visit "
)

// isCrews tells a project that holds a crew's work.
func isCrews(d *workspace.Document) bool { return d.Settings[phoneStep] != nil }

// storedFile is the crew's file with all that has been recorded since.
func storedFile(d *workspace.Document) (crew.File, error) {
	stored, _ := d.File(phoneFile)
	f, err := crew.Read(stored.Name, d.Contents(stored))
	for i, s := range f.Sites {
		text := d.Settings[phoneStep][visitKey+s.ID]
		if strings.HasPrefix(text, "{") { // Release 1.1.0 kept one visit.
			text = "[" + text + "]"
		}
		var visits []crew.Visit
		if json.Unmarshal([]byte(text), &visits) == nil {
			f.Sites[i].Visits = crew.Standing(s.Visits, visits)
		}
	}
	return f, err
}

func visitsSetting(s crew.Site) string {
	data, _ := json.Marshal(s.Visits) // They hold only text and finite numbers.
	return string(data)
}

func unsentOf(d *workspace.Document) []string {
	return strings.FieldsFunc(d.Settings[phoneStep][unsentKey], func(r rune) bool { return r == '\n' })
}

func visitsAt(f crew.File, id string) []crew.Visit {
	if row := f.Find(id); row >= 0 {
		return f.Sites[row].Visits
	}
	return nil
}

// unite joins the entries of two tabs. Each tab keeps the card that it has open.
func unite(own, other *workspace.Document) (project.Project, error) {
	if !isCrews(own) || !isCrews(other) {
		return own.Project, nil
	}
	ours, err := storedFile(own)
	if err != nil {
		return own.Project, err
	}
	theirs, err := storedFile(other)
	if err != nil || ours.Key() != theirs.Key() {
		return own.Project, err
	}
	all, err := crew.Merge(ours, theirs)
	if err != nil {
		return own.Project, err
	}
	settings := job.Options{}
	var unsent []string
	for _, s := range all.Sites {
		if s.Visits == nil {
			continue
		}
		settings[visitKey+s.ID] = visitsSetting(s)
		var sent []crew.Visit
		if !slices.Contains(unsentOf(own), s.ID) {
			sent = visitsAt(ours, s.ID)
		}
		if !slices.Contains(unsentOf(other), s.ID) {
			sent = crew.Standing(sent, visitsAt(theirs, s.ID))
		}
		if !crew.SameVisits(sent, s.Visits) {
			unsent = append(unsent, s.ID)
		}
	}
	settings[unsentKey] = strings.Join(unsent, "\n")
	next := own.Project
	ourFile, _ := own.File(phoneFile)
	if theirFile, _ := other.File(phoneFile); ourFile.Checksum != theirFile.Checksum && !ours.HasPlanOf(all) {
		next = own.WithContents(phoneFile, all.Bytes())
	}
	return next.WithSettings(phoneStep, settings), nil
}
