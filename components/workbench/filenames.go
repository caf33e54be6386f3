package workbench

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"quadrat/compute/say"
	"quadrat/engine/project"
)

// madeContents says what a made file holds, by a part of its name. The first that matches counts.
var madeContents = [][2]string{
	{"-earlier", "earlier draw"},
	{"sites", "site list"},
	{"survey", "field results"},
	{"adjusted", "adjusted weights"},
	{"statuses", "statuses"},
	{"legacy", "sites kept"},
	{"all-results", "all files of results"},
	{"crew-results", "crews’ entries"},
}

// FileLabel names a file for the user. One that a step made is called after its survey or frame, since its own
// name only serves the command line.
func (s *projectStep) FileLabel(name string) string {
	d := s.app.doc
	file, _ := d.File(name)
	if file.MadeBy == "" {
		return name
	}
	for _, frame := range d.Frames {
		if d.FrameFile(frame.ID) == name {
			return frame.Name + " (prepared)"
		}
		if at := slices.Index(frame.Steps, file.MadeBy); at >= 0 {
			return frame.Name + " (after step " + strconv.Itoa(at+1) + ")"
		}
	}
	maker := s.At(file.MadeBy)
	switch {
	case maker == nil:
		return name
	case maker.tool.Across:
		return "the chosen surveys"
	case !maker.tool.inSurvey():
		return "the result of “" + maker.Name() + "”"
	}
	for _, content := range madeContents {
		if strings.Contains(name, content[0]) {
			return maker.Survey().Name + " (" + content[1] + ")"
		}
	}
	return maker.Survey().Name + " (" + maker.Name() + ")"
}

// withFileLabels is a message's text, in which columns keep the names that they have in the user's files.
func (s *projectStep) withFileLabels(text say.Phrase) string {
	text = slices.Clone(text)
	for at, part := range text {
		if part.Role == say.FileName {
			text[at].Text = s.FileLabel(part.Text)
		}
	}
	return text.Plain(nil)
}

func (s *projectStep) explained(err error) string { return s.relabelled(err.Error()) }

// relabelled gives made files their labels in an error or an account of methods, which are not kept in parts.
func (s *projectStep) relabelled(text string) string {
	for _, file := range s.app.doc.Files {
		if file.MadeBy != "" {
			text = replaceName(text, file.Name, s.FileLabel(file.Name))
		}
	}
	return text
}

// replaceName leaves a longer name alone, as "my-sites.csv" is to "sites.csv".
func replaceName(text, name, label string) string {
	pieces := strings.Split(text, name)
	out := pieces[0]
	for _, piece := range pieces[1:] {
		last, _ := utf8.DecodeLastRuneInString(out)
		if unicode.IsLetter(last) || unicode.IsDigit(last) || strings.ContainsRune("-_.", last) {
			out += name + piece
		} else {
			out += label + piece
		}
	}
	return out
}

// downloadName names a download by project, survey and content.
func (s *projectStep) downloadName(content, extension string) string {
	const longestProject = 40 // FileName cuts what is too long, and the content must survive that.
	d := s.app.doc
	if strings.HasPrefix(content, d.Name+": ") { // A map's title already says whose it is.
		return FileName(content, extension)
	}
	title := []rune(d.Name)
	parts := []string{string(title[:min(len(title), longestProject)])}
	if survey := s.Survey(); s.tool.inSurvey() && (len(d.Surveys) > 1 || survey.Name != unnamedSurvey()) {
		parts = append(parts, survey.Name)
	}
	return FileName(strings.Join(append(parts, content), " "), extension)
}

func unnamedSurvey() string { return project.Project{}.AllSurveys()[0].Name }
