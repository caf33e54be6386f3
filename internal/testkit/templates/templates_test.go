// Package templates checks every message in the source, and the settings that fixes and screens name, since
// tests cannot bring each of them out.
package templates

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"quadrat/components"
	"quadrat/engine"
	"quadrat/internal/testkit/reference"
)

// worded has, for each function that takes a template, its place among the arguments, whether an ID comes before
// it, and how many of its verbs the function fills by itself.
var worded = map[string]struct {
	at     int
	withID bool
	own    int
}{
	"say.F": {}, "Said": {}, "say.Warning": {at: 1, withID: true}, "say.Note": {at: 1, withID: true},
	"say.Question": {at: 1, withID: true}, "warnOf": {at: 4, withID: true, own: 1},
}

// forOthers are the files that write the released strings from what is typed, or keep the untyped calls.
var forOthers = []string{"engine/job/result.go", "engine/project/recompute.go", "formats/intake/job.go"}

var (
	kebabCase  = regexp.MustCompile(`^[a-z][a-z0-9]*(-[a-z0-9]+)*$`)
	verb       = regexp.MustCompile(`%.?`)
	writtenFix = regexp.MustCompile(`\((--[a-z%]|quadrat [a-z]+\))`)
	takesFlag  = regexp.MustCompile(`^say\.(Setting|Set|Choice)$|\.(Option|RanOption|Input|RanWith)$`)
	takesTool  = regexp.MustCompile(`\.(Next|Of)$`)
	untyped    = regexp.MustCompile(`(^|\.)(ctx\.(Warn|Note|About)|job\.(Warn|Offer))$`)
)

// checker finds the faults of one file.
type checker struct {
	// choices has each flag of any command with its values.
	choices         map[string][]string
	commands, tools []string
	constants       map[string]ast.Expr
	templates       int
	fault           func(at ast.Node, text string)
}

func newChecker() *checker {
	c := &checker{choices: map[string][]string{}}
	for _, command := range engine.Commands() {
		c.commands = append(c.commands, command.Name)
		for _, field := range command.Fields() {
			c.choices[field.Flag] = append(c.choices[field.Flag], field.Values()...)
		}
	}
	for _, tool := range components.Tools() {
		c.tools = append(c.tools, tool.ID)
	}
	return c
}

func (c *checker) file(file *ast.File) {
	c.constants = map[string]ast.Expr{}
	for node := range ast.Preorder(file) {
		if list, ok := node.(*ast.GenDecl); ok && list.Tok == token.CONST {
			for _, spec := range list.Specs {
				for k, value := range spec.(*ast.ValueSpec).Values {
					c.constants[spec.(*ast.ValueSpec).Names[k].Name] = value
				}
			}
		}
	}
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.BasicLit:
			if text, _ := c.text(node); writtenFix.MatchString(text) {
				c.fault(node, "a fix is written into the text")
			}
		case *ast.CallExpr:
			c.call(node)
		case *ast.AssignStmt:
			for _, target := range node.Lhs {
				c.refuseStrings(target, strings.TrimPrefix(types.ExprString(target), "result."))
			}
		case *ast.CompositeLit:
			for _, element := range node.Elts {
				if pair, ok := element.(*ast.KeyValueExpr); ok && node.Type != nil && types.ExprString(node.Type) == "job.Result" {
					c.refuseStrings(pair, types.ExprString(pair.Key))
				}
			}
		}
	}
}

func (c *checker) refuseStrings(at ast.Node, field string) {
	if field == "Summary" || field == "Warnings" || field == "Notes" {
		c.fault(at, field+" is set, in place of findings or messages")
	}
}

// text is the value of a constant string.
func (c *checker) text(expression ast.Expr) (text string, known bool) {
	switch e := expression.(type) {
	case *ast.BasicLit:
		text, err := strconv.Unquote(e.Value)
		return text, err == nil
	case *ast.Ident:
		return c.text(c.constants[e.Name])
	case *ast.BinaryExpr:
		start, startKnown := c.text(e.X)
		end, endKnown := c.text(e.Y)
		return start + end, startKnown && endKnown
	}
	return "", false
}

func (c *checker) call(call *ast.CallExpr) {
	name := types.ExprString(call.Fun)
	if strings.HasSuffix(name, ".Said") {
		name = "Said"
	}
	if untyped.MatchString(name) {
		c.fault(call, name+" gives an untyped message")
	}
	texts := make([]string, len(call.Args)+2)
	for k, argument := range call.Args {
		if text, known := c.text(argument); known {
			texts[k] = text
		}
	}
	values, isFlag := c.choices[texts[0]]
	switch {
	case texts[0] == "":
	case name == "say.Command" && !slices.Contains(c.commands, texts[0]):
		c.fault(call, "no command is called "+texts[0])
	case takesTool.MatchString(name) && !slices.Contains(c.tools, texts[0]):
		c.fault(call, "no tool is called "+texts[0])
	case takesFlag.MatchString(name) && !isFlag:
		c.fault(call, "no command has the setting "+texts[0])
	case name == "say.Set" && texts[1] != "" && values != nil && !isSubset(strings.Split(texts[1], ","), values):
		c.fault(call, texts[1]+" is no choice of "+texts[0])
	}
	form, isWorded := worded[name]
	if !isWorded {
		return
	}
	if form.withID && texts[form.at-1] != "" && !kebabCase.MatchString(texts[form.at-1]) {
		c.fault(call, "the ID is not in kebab-case")
	}
	if texts[form.at] == "" || call.Ellipsis.IsValid() {
		return
	}
	c.templates++
	verbs := slices.DeleteFunc(verb.FindAllString(texts[form.at], -1), func(v string) bool { return v == "%%" || v == "%>" })
	if !isSubset(verbs, []string{"%s", "%q"}) || len(verbs) != len(call.Args)-form.at-1+form.own {
		c.fault(call, "the template does not match its arguments")
	}
}

func isSubset(some, all []string) bool {
	return !slices.ContainsFunc(some, func(item string) bool { return !slices.Contains(all, item) })
}

func TestEveryMessageInTheSourceIsTypedAndWellFormed(t *testing.T) {
	root := reference.Root(t)
	files := token.NewFileSet()
	c := newChecker()
	c.fault = func(at ast.Node, text string) { t.Errorf("%s: %s", files.Position(at.Pos()), text) }
	for _, folder := range []string{"compute", "formats", "engine", "internal/crew", "components"} {
		err := filepath.WalkDir(filepath.Join(root, folder), func(path string, _ fs.DirEntry, err error) error {
			name := filepath.ToSlash(path[len(root)+1:])
			if err != nil || filepath.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") || slices.Contains(forOthers, name) {
				return err
			}
			file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
			if err == nil {
				c.file(file)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if c.templates < 300 {
		t.Errorf("only %d templates were found", c.templates)
	}
}

func TestEachKindOfFaultIsFound(t *testing.T) {
	c := newChecker()
	for _, statement := range []string{
		`say.F("%s and " + "%s", a)`, `say.F("%d", a)`, `found.Said("5%")`, `const c = "%s"; say.Note("id", c)`,
		`say.Warning("noSites", "")`, `say.F("Try again (--seed).")`, `say.Setting("sead")`, `say.Command("drew")`,
		`say.Set("variance", "best")`, `v.Option("sead")`, `v.Next("drew", "")`, `a.ctx.Warn("")`,
		`result.Summary = nil`, `_ = job.Result{Notes: nil}`,
	} {
		file, err := parser.ParseFile(token.NewFileSet(), "", "package p; func f() {"+statement+"}", 0)
		if err != nil {
			t.Fatal(err)
		}
		faults := 0
		c.fault = func(ast.Node, string) { faults++ }
		if c.file(file); faults != 1 {
			t.Errorf("%s gave %d faults", statement, faults)
		}
	}
}
