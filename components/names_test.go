package components

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"path/filepath"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quadrat/components/workbench"
	"quadrat/engine"
	"quadrat/engine/job"
)

// choicesOf lists each flag of any command with its choices. Commands share groups of settings, so a
// condition may name a choice that only another command has.
func choicesOf() map[string][]string {
	choices := map[string][]string{}
	for _, command := range engine.Commands() {
		for _, field := range command.Fields() {
			choices[field.Flag] = append(choices[field.Flag], field.Values()...)
		}
	}
	return choices
}

func TestEveryConditionNamesASettingAndItsChoices(t *testing.T) {
	choices := choicesOf()
	for _, command := range engine.Commands() {
		fields := fieldsOf(workbench.Tool{Command: command.Name, Study: command.Study})
		for _, field := range fields {
			if field.Column != "" && fields[field.Of].Kind != job.FileField {
				t.Errorf("%s --%s names columns of %q, which is no file of it", command.Name, field.Flag, field.Of)
			}
			for _, condition := range strings.FieldsFunc(field.When, func(r rune) bool { return r == ';' || r == '|' }) {
				flag, values, _ := strings.Cut(condition, "=")
				if flag = strings.Trim(flag, "!"); fields[flag].Flag == "" && fields[flag+"s"].Flag == "" {
					t.Errorf("%s --%s applies when %q, but there is no such setting", command.Name, field.Flag, condition)
				}
				for _, value := range job.SplitList(values) {
					if !slices.Contains(slices.Concat(choices[flag], choices[flag+"s"]), value) {
						t.Errorf("%s --%s applies when %q, but %q is no choice", command.Name, field.Flag, condition, value)
					}
				}
			}
		}
	}
	for _, tool := range Tools() {
		for _, flag := range slices.AppendSeq(slices.Collect(maps.Keys(tool.Controls)), maps.Keys(tool.Sources)) {
			if fieldsOf(tool)[flag].Flag == "" {
				t.Errorf("the tool %s has a control or a source for %q, which its command lacks", tool.ID, flag)
			}
		}
	}
}

// eachNode visits the syntax of the program under a folder.
func eachNode(t *testing.T, folder string, visit func(place token.Position, node ast.Node)) {
	t.Helper()
	files := token.NewFileSet()
	err := filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			visit(files.Position(node.Pos()), node)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func literal(node ast.Node) string {
	if text, ok := node.(*ast.BasicLit); ok && text.Kind == token.STRING {
		value, _ := strconv.Unquote(text.Value)
		return value
	}
	return ""
}

func TestEveryFixThatAWarningNamesExists(t *testing.T) {
	choices, count := choicesOf(), 0
	fix := regexp.MustCompile(`(?:\(| or )(?:--([a-z][a-z0-9-]*)(?:=([a-z][a-z0-9-]*)[ )])?|quadrat ([a-z]+)[ )])`)
	for _, folder := range []string{"../engine", "../formats"} {
		eachNode(t, folder, func(place token.Position, node ast.Node) {
			for _, named := range fix.FindAllStringSubmatch(literal(node), -1) {
				count++
				values, isFlag := choices[named[1]]
				_, err := engine.Lookup(named[3], "")
				if !isFlag && err != nil || named[2] != "" && values != nil && !slices.Contains(values, named[2]) {
					t.Errorf("%s: nothing answers to %q", place, named[0])
				}
			}
		})
	}
	if count < 20 {
		t.Errorf("only %d fixes were found", count)
	}
}

// names has, for each package of screens, the tables and columns that its tools' results had.
type names map[string]map[string]bool

// packageOf is the folder of the screens that define a tool.
func packageOf(tool workbench.Tool) string {
	for _, function := range []any{tool.Results, tool.Layers, tool.Page} {
		if value := reflect.ValueOf(function); !value.IsNil() {
			name, _, _ := strings.Cut(filepath.Base(runtime.FuncForPC(value.Pointer()).Name()), ".")
			return name
		}
	}
	return ""
}

func (n names) add(tool workbench.Tool, results []*job.Result) {
	for _, result := range results {
		// Any screen may read the sites, and what was understood of a file. The report reads everything.
		owner := packageOf(tool)
		if tool.Output == workbench.SitesFile || result.Table("plane") != nil {
			owner = ""
		}
		for _, reader := range []string{owner, "report"} {
			if n[reader] == nil {
				n[reader] = map[string]bool{}
			}
			for _, table := range slices.Concat(result.Tables, result.Figures) {
				n[reader]["table "+table.Name] = true
				for _, column := range table.Names() {
					n[reader]["column "+column] = true
				}
			}
		}
	}
}

// checkNamesInSource finds each name that a screen looks up. A lookup that misses gives nil, which
// would silently leave out a colour, a chart or a button.
func checkNamesInSource(t *testing.T, seen names) {
	t.Helper()
	kinds := map[string]string{"Find": "column", "Table": "table", "ResultTable": "table", "Option": "flag", "RanOption": "flag",
		"Input": "flag", "RanWith": "flag", "Next": "tool", "Of": "tool"}
	for flag := range choicesOf() {
		seen[""]["flag "+flag] = true
	}
	for _, tool := range Tools() {
		seen[""]["tool "+tool.ID] = true
	}
	count := 0
	eachNode(t, ".", func(place token.Position, node ast.Node) {
		call, isCall := node.(*ast.CallExpr)
		if !isCall || len(call.Args) == 0 || literal(call.Args[0]) == "" {
			return
		}
		if method, isMethod := call.Fun.(*ast.SelectorExpr); isMethod && kinds[method.Sel.Name] != "" {
			count++
			name := kinds[method.Sel.Name] + " " + literal(call.Args[0])
			if !seen[""][name] && !seen[filepath.Base(filepath.Dir(place.Filename))][name] {
				t.Errorf("%s: no tour meets the %s; mend the name, or add a stop that brings it out", place, name)
			}
		}
	})
	if count < 100 {
		t.Errorf("only %d lookups were found", count)
	}
}
