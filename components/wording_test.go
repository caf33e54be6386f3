package components

import (
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"quadrat/components/ui"
	"quadrat/components/workbench"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/project"
)

var (
	// A flag, a list of NAME=VALUE, or a fault of formatting.
	commandLine = regexp.MustCompile(`--[a-z]|\w=\w|\bNaN\b|%!`)
	// A name in snake_case or camelCase, or spsurvey's 95Pct.
	code = regexp.MustCompile(`[\w.]*(?:[a-zA-Z]_[a-zA-Z0-9]|[a-z][A-Z]|\dPct)[\w.]*`)
	word = regexp.MustCompile(`[\w-]+`)
	// ordinary are names that only look like codes.
	ordinary = regexp.MustCompile(`^(Geo(JSON|Package|TIFF|Names)|OpenStreetMap|iPhone|KoboToolbox|Mac?[A-Z]\w+|Mc\w+|spData|IDs?|ha|units)\.?$`)
)

// rawValues maps each choice of each setting to whether it could not be mistaken for a word.
var rawValues = sync.OnceValue(func() map[string]bool {
	values, unspeakable := map[string]bool{}, regexp.MustCompile(`^[a-z]+\d+$|^[^aeiouy\d]+$`)
	for _, command := range engine.Commands() {
		for _, field := range command.Fields() {
			for _, choice := range field.Choices {
				if len(choice.Value) > 1 && choice.Value >= "a" || choice.Value < "a" && choice.Value >= "A" && !strings.Contains(choice.Label, choice.Value) {
					values[choice.Value] = len(choice.Value) > 2 && unspeakable.MatchString(choice.Value)
				}
			}
		}
	}
	return values
})

// rawIn finds what a text has of the command line's language. The user's own names are not that.
func rawIn(text string, isOwn func(name string) bool) (raw []string) {
	raw = commandLine.FindAllString(text, -1)
	for _, name := range code.FindAllString(text, -1) {
		if name = strings.TrimRight(name, "."); !ordinary.MatchString(name) && !isOwn(name) {
			raw = append(raw, name)
		}
	}
	if _, isValue := rawValues()[text]; isValue && !isOwn(text) && !ordinary.MatchString(text) {
		return append(raw, text)
	}
	for _, w := range word.FindAllString(text, -1) {
		if rawValues()[w] && !isOwn(w) {
			raw = append(raw, w)
		}
	}
	return raw
}

// texts lists what the user reads. It leaves out the command line that is offered as such, the help that
// says how to type a list, and the names of places.
func (e *element) texts() []string {
	if e.is("pre") || e.is(".help") || e.is(".moving") || e.is("textarea") {
		return nil
	}
	texts := []string{strings.TrimSpace(e.text), e.attributes["placeholder"], e.attributes["aria-label"]}
	if e.is("[type=text]") {
		texts = append(texts, e.attributes["value"])
	}
	for _, child := range e.children {
		texts = append(texts, child.texts()...)
	}
	return texts
}

// checkFileNames fails the test if the page shows the name of a file that a step made, other than in a command line.
func (p *page) checkFileNames() {
	p.t.Helper()
	for _, saved := range p.store.saved {
		stored, err := project.Unmarshal(saved.Manifest)
		if err != nil {
			p.t.Fatal(err)
		}
		for _, file := range stored.Files {
			if file.MadeBy == "" {
				continue
			}
			name := regexp.MustCompile(`(?i)(^|[^\w-])` + regexp.QuoteMeta(file.Name))
			for _, text := range p.texts() {
				if strings.Contains(text, ".") && name.MatchString(text) && !p.reported[text] {
					p.reported[text] = true
					p.t.Errorf("the page shows %s in %q", file.Name, text)
				}
			}
		}
	}
}

// mostSettings is how many settings a form may show outside its folds, besides its file.
const mostSettings = 6

func (p *page) checkFormIsShort() {
	p.t.Helper()
	folded := p.all(".panel", ".fold", "[data-flag]")
	var shown []string
	for _, field := range p.all(".panel", "[data-flag]") {
		if flag := field.attributes["data-flag"]; flag != job.MainInput && !slices.Contains(folded, field) {
			shown = append(shown, flag)
		}
	}
	if len(shown) > mostSettings {
		p.t.Errorf("the form shows %d settings: %q", len(shown), shown)
	}
}

// checkWording fails the test if the page shows a flag, a raw value or a made file's name.
func (p *page) checkWording() {
	p.t.Helper()
	p.checkFileNames()
	// A file's name and columns, and the values of its first version, are the user's words.
	own := map[string]bool{}
	for _, result := range p.host.results {
		if file := result.Table("plane"); file != nil {
			name := result.Table("frame").Find("file").Text(0)
			own[name], own[strings.TrimSuffix(name, path.Ext(name))] = true, true
			for _, c := range file.Columns {
				own[c.Name] = own[c.Name] || result == p.host.results[0] || ui.FileColumnTitle(c.Name) == c.Name
				for _, level := range c.Levels {
					own[level] = own[level] || result == p.host.results[0]
				}
			}
		}
	}
	for _, text := range slices.Compact(slices.Sorted(slices.Values(p.texts()))) {
		// A picker gives a design column's name in brackets after its plain one, a sentence may quote a
		// column in a file, and a legend may cut a file's name short.
		isOwn := func(name string) bool {
			return own[name] || strings.HasSuffix(text, " ("+name+")") || code.MatchString(name) && strings.Contains(text, `"`+name+`"`) ||
				strings.HasSuffix(text, "…")
		}
		if raw := rawIn(text, isOwn); raw != nil && !p.reported[text] {
			p.reported[text] = true
			p.t.Errorf("the page shows %q in %q", raw, text)
		}
	}
}

func TestTheCheckOfWordingFindsWhatItIsFor(t *testing.T) {
	nothing := func(string) bool { return false }
	for _, text := range []string{"Choose (--nondetects).", "Forest=30,Plains=30", "Chosen: srs, grts, lpm2", "nResp", "LCB95Pct",
		"wgt_design is the weight as drawn", "one-per-stratum"} {
		if rawIn(text, nothing) == nil {
			t.Errorf("%q passes", text)
		}
	}
	if raw := rawIn("With n = 30 the local variance is in the GeoJSON file.", nothing); raw != nil {
		t.Errorf("plain words are taken for %q", raw)
	}
}

// Settings that no tour shows must be in plain words too.
func TestEverySettingIsLabelledInPlainWords(t *testing.T) {
	for _, command := range engine.Commands() {
		for _, field := range command.Fields() {
			texts := []string{field.Label, field.Blank, field.Group, commandLine.FindString(strings.ReplaceAll(field.Help, "=", " "))}
			for _, choice := range field.Choices {
				texts = append(texts, choice.Label, choice.Hint)
			}
			raw := slices.DeleteFunc(texts, func(text string) bool { return rawIn(text, func(string) bool { return false }) == nil })
			if !field.Hidden && (field.Reads == "" || command.Name == "inspect") && (len(raw) > 0 || field.Label == "") {
				t.Errorf("%s --%s, labelled %q, shows %q", command.Name, field.Flag, field.Label, raw)
			}
		}
	}
}

func fieldsOf(tool workbench.Tool) map[string]job.Field {
	fields := map[string]job.Field{}
	if command, err := engine.Lookup(tool.Command, tool.Study); err == nil {
		for _, field := range command.Fields() {
			fields[field.Flag] = field
		}
	}
	return fields
}
