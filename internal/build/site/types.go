package site

import (
	"fmt"
	"reflect"
	"regexp"
	"strings"

	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/engine"
	"quadrat/engine/job"
)

// generatedTypes declares in TypeScript each command's options, and the structs of a result.
func generatedTypes() string {
	var out strings.Builder
	var names []string
	variants := map[string][]string{}
	for _, command := range engine.Commands() {
		name := typeName(command.Name+"-"+command.Study) + "Options"
		if variants[command.Name] == nil {
			names = append(names, command.Name)
		}
		variants[command.Name] = append(variants[command.Name], name)
		fmt.Fprintf(&out, "\n/** %s */\nexport interface %s {\n%s}\n", command.Summary, name, optionTypes(command))
	}
	out.WriteString("\nexport interface Commands {\n")
	for _, name := range names {
		fmt.Fprintf(&out, "  %q: %s;\n", name, strings.Join(variants[name], " | "))
	}
	out.WriteString("}\n")
	return out.String() + structType[say.Finding]("Finding") + structType[say.Message]("Message") +
		structType[say.Fix]("Fix") + structType[problem.Error]("Problem")
}

func optionTypes(command job.Command) string {
	var out strings.Builder
	if command.Study != "" {
		fmt.Fprintf(&out, "  study: %q;\n", command.Study)
	}
	for _, field := range command.Fields() {
		help := strings.ReplaceAll(field.Help, "*/", "* /")
		if field.Default != "" {
			help += " @default " + field.Default
		}
		if help != "" {
			fmt.Fprintf(&out, "  /** %s */\n", help)
		}
		optional := "?"
		if field.Required && field.When == "" && field.Default == "" {
			optional = ""
		}
		fmt.Fprintf(&out, "  %q%s: %s;\n", camelCase(field.Flag), optional, valueType(field))
	}
	if command.FurtherFields(2) != nil {
		out.WriteString("  /** input2, input3 and so on, and how each is read. */\n" +
			"  [further: `input${number}${string}`]: InputFile | Text | boolean;\n")
	}
	return out.String()
}

func valueType(field job.Field) string {
	var choices []string
	for _, choice := range field.Choices {
		choices = append(choices, quoted(choice.Value))
	}
	item := strings.Join(choices, " | ")
	switch {
	case field.Kind == job.FileField:
		return "InputFile"
	case field.Kind == job.SwitchField:
		return "boolean"
	case field.Kind != job.TextField:
		item = "number"
	case item == "":
		return "Text"
	}
	if field.List {
		return item + " | readonly (" + item + ")[]"
	}
	return item
}

// hyphenInWords matches the hyphens that quadrat.run puts back: those between two letters.
var hyphenInWords = regexp.MustCompile(`[a-z]-[a-z]`)

func camelCase(flag string) string {
	return hyphenInWords.ReplaceAllStringFunc(flag, func(found string) string {
		return found[:1] + strings.ToUpper(found[2:])
	})
}

func typeName(words string) (name string) {
	for _, word := range strings.FieldsFunc(words, func(r rune) bool { return r == '-' }) {
		name += strings.ToUpper(word[:1]) + word[1:]
	}
	return name
}

// structType follows the struct's JSON tags.
func structType[T any](name string) string {
	text := "\nexport interface " + name + " {\n"
	for field := range reflect.TypeFor[T]().Fields() {
		key, option, _ := strings.Cut(field.Tag.Get("json"), ",")
		if key == "" || key == "-" {
			continue
		}
		if option != "" {
			key += "?"
		}
		text += "  " + key + ": " + jsonType(field.Type) + ";\n"
	}
	return text + "}\n"
}

func jsonType(t reflect.Type) string {
	switch kind := t.Kind(); {
	case kind == reflect.String || t == reflect.TypeFor[say.Phrase](): // A result has a phrase as plain text.
		return "string"
	case kind == reflect.Pointer:
		return jsonType(t.Elem())
	case kind == reflect.Slice:
		return jsonType(t.Elem()) + "[]"
	case kind == reflect.Bool:
		return "boolean"
	}
	return "number"
}
