package main

import (
	"crypto/sha256"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quadrat/engine"
	"quadrat/internal/testkit/reference"
)

var record = flag.Bool("record", false, "write testdata/release/VERSION.json, in a checkout of that release")

// promises holds, for a command or a call, the words under each heading that must never go.
type promises map[string]map[string]string

func TestWhatWasReleasedIsStillThere(t *testing.T) {
	root := reference.Root(t)
	folder := filepath.Join(root, "testdata", "release")
	t.Chdir(readersFolder(t, root))
	now := flagsOffered()
	for line := range strings.Lines(string(reference.Bytes(t, filepath.Join(folder, "calls.txt")))) {
		if call := strings.TrimSpace(line); call != "" && call[0] != '#' {
			now[call] = outputOf(t, call)
		}
	}
	if *record {
		text, _ := json.MarshalIndent(now, "", " ") // It holds only text.
		if err := os.WriteFile(filepath.Join(folder, engine.Version+".json"), append(text, '\n'), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	releases, _ := filepath.Glob(filepath.Join(folder, "*.json"))
	if len(releases) == 0 {
		t.Fatal("no release is recorded")
	}
	for _, path := range releases {
		var released promises
		if err := json.Unmarshal(reference.Bytes(t, path), &released); err != nil {
			t.Fatal(err)
		}
		for _, loss := range released.lostIn(now) {
			t.Errorf("since %s: %s", strings.TrimSuffix(filepath.Base(path), ".json"), loss)
		}
	}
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
func flagsOffered() promises {
	inHelp := func(args ...string) (flags []string) {
		_, help, _ := quadrat(append([]string{"help"}, args...)...)
		for _, match := range regexp.MustCompile(`(?m)^ {2,6}--([a-z0-9-]+)`).FindAllStringSubmatch(help, -1) {
			flags = append(flags, match[1])
		}
		return flags
	}
	offered := promises{"run": {"flags": strings.Join(inHelp("run"), " ")}}
	for _, command := range engine.Commands() {
		flags := inHelp(command.Name, "--study="+command.Study)
		for _, field := range command.Fields() {
			flags = append(flags, field.Flag)
			for _, value := range field.Values() {
				flags = append(flags, field.Flag+"="+value)
			}
		}
		slices.Sort(flags)
		offered[strings.TrimSpace(command.Name+" "+command.Study)] = map[string]string{"flags": strings.Join(slices.Compact(flags), " ")}
	}
	return offered
}

type printedTable struct {
	Columns []string
	Rows    [][]json.RawMessage
}

// outputOf runs a call, and gives its tables with their columns and, for a draw, its sites.
func outputOf(t *testing.T, call string) map[string]string {
	printing, _, writes := strings.Cut(call, " --out ")
	code, stdout, stderr := quadrat(shortened(append(strings.Fields(printing), "--json"))...)
	if writes && code == 0 {
		code, _, stderr = quadrat(strings.Fields(call)...)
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
	if strings.HasPrefix(call, "draw ") {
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
