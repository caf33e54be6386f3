package main

import (
	"crypto/sha256"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quadrat/engine"
	"quadrat/internal/build/release"
	"quadrat/internal/testkit/reference"
)

var pin = flag.String("pin", "", "a commit to record and add to the releases; see make pin")

// promises holds, for a command or a call, the words under each heading that must never go.
type promises map[string]map[string]string

// program is today's command line, or a release's.
type program struct {
	run      func(args ...string) (code int, stdout, stderr string)
	commands []offer
}

// offer is a command with its flags, and the values that each allows.
type offer struct {
	Name, Study string
	Flags       map[string][]string
}

func todaysProgram() program {
	today := program{run: quadrat}
	for _, command := range engine.Commands() {
		flags := map[string][]string{}
		for _, field := range command.Fields() {
			flags[field.Flag] = field.Values()
		}
		today.commands = append(today.commands, offer{command.Name, command.Study, flags})
	}
	return today
}

// printOffers has a release list its own commands, as todaysProgram does.
const printOffers = `package main

import ("encoding/json"; "os"; "quadrat/engine")

func main() {
	var offers []any
	for _, command := range engine.Commands() {
		flags := map[string][]string{}
		for _, field := range command.Fields() {
			flags[field.Flag] = field.Values()
		}
		offers = append(offers, map[string]any{"Name": command.Name, "Study": command.Study, "Flags": flags})
	}
	json.NewEncoder(os.Stdout).Encode(offers)
}`

func releasedProgram(t *testing.T, root string, r release.Release) (released program) {
	path, err := r.Command(root)
	if err != nil {
		t.Fatal(err)
	}
	offers, err := r.Run(root, "offers", printOffers)
	if err == nil {
		err = json.Unmarshal(offers, &released.commands)
	}
	if err != nil {
		t.Fatal(err)
	}
	released.run = func(args ...string) (int, string, string) {
		var stderr strings.Builder
		command := exec.Command(path, args...)
		command.Stderr = &stderr
		stdout, _ := command.Output() // The exit code tells of a failure.
		return command.ProcessState.ExitCode(), string(stdout), stderr.String()
	}
	return released
}

func recordPath(root string, r release.Release) string {
	return filepath.Join(root, "testdata", "release", r.Version+".json")
}

func TestWhatWasReleasedIsStillThere(t *testing.T) {
	root := reference.Root(t)
	now := todaysProgram().promises(t, root)
	for _, r := range release.All() {
		var released promises
		if err := json.Unmarshal(reference.Bytes(t, recordPath(root, r)), &released); err != nil {
			t.Fatal(err)
		}
		for _, loss := range released.lostIn(now) {
			t.Errorf("since %s: %s", r.Version, loss)
		}
	}
	records, _ := filepath.Glob(recordPath(root, release.Release{Version: "*"}))
	if len(records) != len(release.All()) {
		t.Errorf("the records %q are not those of the releases %v", records, release.All())
	}
}

// TestPin is make pin. The record comes from the commit's own program, whatever the working tree holds.
func TestPin(t *testing.T) {
	if *pin == "" {
		t.Skip("make pin runs this")
	}
	root := reference.Root(t)
	next, err := release.At(root, *pin)
	if err != nil {
		t.Fatal(err)
	}
	if slices.ContainsFunc(release.All(), func(r release.Release) bool { return r.Version == next.Version }) {
		t.Fatalf("%s calls itself %s, which is pinned already. Raise engine.Version first.", *pin, next.Version)
	}
	record := releasedProgram(t, root, next).promises(t, root)
	if t.Failed() {
		return
	}
	text, _ := json.MarshalIndent(record, "", " ") // It holds only text.
	if err := os.WriteFile(recordPath(root, next), append(text, '\n'), 0o644); err != nil {
		t.Fatal(err)
	}
	if err := next.Pin(root); err != nil {
		t.Fatal(err)
	}
}

// promises runs every call, and fails if a command has none.
func (p program) promises(t *testing.T, root string) promises {
	t.Chdir(readersFolder(t, root))
	crewFile := reference.Bytes(t, filepath.Join(root, "internal", "crew", "testdata", "format1.csv"))
	if err := os.WriteFile("crew.csv", crewFile, 0o644); err != nil {
		t.Fatal(err)
	}
	made := p.flagsOffered()
	uncalled := slices.Clone(p.commands)
	for line := range strings.Lines(string(reference.Bytes(t, filepath.Join(root, "testdata", "release", "calls.txt")))) {
		if call := strings.TrimSpace(line); call != "" && call[0] != '#' {
			made[call] = p.outputOf(t, call)
			args := strings.Fields(call)
			uncalled = slices.DeleteFunc(uncalled, func(o offer) bool { return o.Name == args[0] && o.Study == studyIn(args) })
		}
	}
	for _, command := range uncalled {
		t.Errorf("calls.txt has no call of %s %s", command.Name, command.Study)
	}
	return made
}

func (p promises) lostIn(now promises) (losses []string) {
	for _, subject := range slices.Sorted(maps.Keys(p)) {
		for heading, words := range p[subject] {
			kept := strings.Split(now[subject][heading], " ")
			lost := slices.DeleteFunc(strings.Split(words, " "), func(word string) bool { return slices.Contains(kept, word) })
			if len(lost) > 0 {
				losses = append(losses, fmt.Sprintf("quadrat %s\n%s: no longer %v", subject, heading, lost))
			}
		}
	}
	return losses
}

// flagsOffered lists each command's flags, and each allowed value as flag=value.
func (p program) flagsOffered() promises {
	inHelp := func(args ...string) (flags []string) {
		_, help, _ := p.run(append([]string{"help"}, args...)...)
		for _, match := range regexp.MustCompile(`(?m)^ {2,6}--([a-z0-9-]+)`).FindAllStringSubmatch(help, -1) {
			flags = append(flags, match[1])
		}
		return flags
	}
	offered := promises{"run": {"flags": strings.Join(inHelp("run"), " ")}}
	for _, command := range p.commands {
		flags := inHelp(command.Name, "--study="+command.Study)
		for name, values := range command.Flags {
			flags = append(flags, name)
			for _, value := range values {
				flags = append(flags, name+"="+value)
			}
		}
		slices.Sort(flags)
		subject := strings.TrimSpace(command.Name + " " + command.Study)
		offered[subject] = map[string]string{"flags": strings.Join(slices.Compact(flags), " ")}
	}
	return offered
}

type printedTable struct {
	Columns []string
	Rows    [][]json.RawMessage
}

// outputOf runs a call, and gives its tables with their columns and, for a draw or a revisit, its sites.
func (p program) outputOf(t *testing.T, call string) map[string]string {
	printing, _, writes := strings.Cut(call, " --out ")
	code, stdout, stderr := p.run(shortened(append(strings.Fields(printing), "--json"))...)
	if writes && code == 0 {
		code, _, stderr = p.run(strings.Fields(call)...)
	}
	var result struct{ Tables map[string]printedTable }
	if err := json.Unmarshal([]byte(stdout), &result); code != 0 || err != nil {
		t.Errorf("quadrat %s: %s (%v)", call, stderr, err)
		return nil
	}
	output := map[string]string{"first table": regexp.MustCompile(`"tables":\{"([^"]+)"`).FindStringSubmatch(stdout)[1]}
	for name, table := range result.Tables {
		output["table "+name] = strings.Join(table.Columns, " ")
	}
	if strings.HasPrefix(call, "draw ") || strings.HasPrefix(call, "revisit ") && !strings.Contains(call, "--as-legacy") {
		output["sites"] = result.Tables["sites"].baseSites()
	}
	return output
}

// baseSites counts and digests the base and legacy sites, in order. Seven digits are kept, since
// processors differ in the last ones.
func (p printedTable) baseSites() string {
	digest, count := sha256.New(), 0
	for _, row := range p.Rows {
		cell := func(column string) string { return string(row[slices.Index(p.Columns, column)]) }
		if use := cell("siteuse"); use == `"Base"` || use == `"Legacy"` {
			x, _ := strconv.ParseFloat(cell("x"), 64)
			y, _ := strconv.ParseFloat(cell("y"), 64)
			digest.Write(fmt.Appendf(nil, "%s %s %.7g %.7g\n", cell("siteID"), use, x, y))
			count++
		}
	}
	return fmt.Sprintf("%d:%.8x", count, digest.Sum(nil))
}
