package main

import (
	"io/fs"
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

// manual is the text of the README and each page of docs, by path.
func manual(t *testing.T) map[string]string {
	root := reference.Root(t)
	pages := map[string]string{filepath.Join(root, "README.md"): string(reference.Bytes(t, filepath.Join(root, "README.md")))}
	err := filepath.WalkDir(filepath.Join(root, "docs"), func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) == ".md" {
			pages[path] = string(reference.Bytes(t, path))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return pages
}

var (
	shellBlock = regexp.MustCompile("(?s)```sh\n(.*?)```")
	shellWord  = regexp.MustCompile(`'[^']*'|"[^"]*"|#.*|\S+`)
)

func shellCommands(page string) (commands [][]string) {
	for _, block := range shellBlock.FindAllStringSubmatch(page, -1) {
		for line := range strings.Lines(strings.ReplaceAll(block[1], "\\\n", " ")) {
			var words []string
			for _, word := range shellWord.FindAllString(line, -1) {
				if word[0] != '#' {
					words = append(words, strings.Trim(word, `'"`))
				}
			}
			if len(words) > 0 {
				commands = append(commands, words)
			}
		}
	}
	return commands
}

// Each page's commands run in order, in a copy of testdata/open-data.
func TestCommandsInTheManualRun(t *testing.T) {
	reference.Slow(t)
	root, ran := reference.Root(t), 0
	makefile := string(reference.Bytes(t, filepath.Join(root, "Makefile")))
	for path, page := range manual(t) {
		t.Run(strings.TrimPrefix(path, root), func(t *testing.T) {
			commands := shellCommands(page)
			if len(commands) > 0 {
				t.Chdir(readersFolder(t, root))
			}
			for _, words := range commands {
				switch words[0] {
				case "make":
					if !strings.Contains(makefile, "\n"+words[1]+":") {
						t.Errorf("there is no target %s", words[1])
					}
				case "quadrat":
					if code, _, stderr := quadrat(shortened(words[1:])...); code != 0 {
						t.Errorf("%s: %s", strings.Join(words, " "), stderr)
					}
					ran++
				}
			}
		})
	}
	if ran == 0 {
		t.Error("no command was found")
	}
}

func readersFolder(t *testing.T, root string) string {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(filepath.Join(root, "testdata"))); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(folder, "open-data")
}

// shortened seeds a simulation, and cuts it down to the fewest trials and replicates that its command takes.
func shortened(args []string) []string {
	command, err := engine.Lookup(args[0], studyIn(args))
	if err != nil {
		return args
	}
	if command.IsRandom() && !slices.Contains(args, "--seed") {
		args = append(args, "--seed", "1")
	}
	for _, field := range command.Fields() {
		if field.Flag == "trials" || field.Flag == "replicates" {
			fewest, _ := strconv.Atoi(field.Min)
			args = append(args, "--"+field.Flag, strconv.Itoa(max(fewest, 2)))
		}
	}
	return args
}

func TestLinksAndFlagsInTheManualExist(t *testing.T) {
	flags := []string{"--table", "--json", "--out", "--workers", "--study", "--help", "--tolerance"}
	for _, command := range engine.Commands() {
		for _, field := range command.Fields() {
			flags = append(flags, "--"+field.Flag)
		}
	}
	pages := manual(t)
	for path, page := range pages {
		for _, flag := range regexp.MustCompile("[ `(](--[a-z][a-z0-9-]*)").FindAllStringSubmatch(page, -1) {
			if !slices.Contains(flags, flag[1]) {
				t.Errorf("%s: no command has %s", path, flag[1])
			}
		}
		for _, link := range regexp.MustCompile(`\]\(([^):#]+)(?:#([^)]+))?\)`).FindAllStringSubmatch(page, -1) {
			target := filepath.Join(filepath.Dir(path), link[1])
			anchored := strings.NewReplacer(" ", "-", ".", "", ",", "", "?", "", "`", "")
			headings := anchored.Replace(strings.ToLower(pages[target]))
			if _, err := os.Stat(target); err != nil || link[2] != "" && !strings.Contains(headings, "#-"+link[2]+"\n") {
				t.Errorf("%s: %s leads nowhere", path, link[0])
			}
		}
	}
}
