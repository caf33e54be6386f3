package job

import (
	"cmp"
	"reflect"
	"slices"
	"strings"
	"sync"

	"quadrat/formats"
)

// MainInput is the flag of a command's own FILE.
const MainInput = "input"

// FieldKind is the type of a field's value, or of each item when it is a list.
type FieldKind uint8

// The kinds of field.
const (
	TextField FieldKind = iota
	SwitchField
	WholeField
	NumberField
	FileField
)

// Choice is one allowed value of a field.
type Choice struct {
	Value, Label string
	// Hint says in one line when to choose it.
	Hint string
}

// Chooser is a request whose allowed values come from a registry, or need hints.
type Chooser interface {
	// Choices returns nil for a flag that it has no choices for.
	Choices(flag string) []Choice
}

// Field describes one flag. The package comment explains the tags it comes from.
type Field struct {
	Flag, Label, Help, Default string
	Blank                      string
	Kind                       FieldKind
	List, Required, Hidden     bool
	Choices                    []Choice
	Min, Max                   string
	Column, Of                 string
	When, Group                string
	// Reads is set on the options that say how a file is read, and names that file's flag.
	Reads string

	index []int
	// further is the place of the field's file among several, or 0. See FurtherInputs.
	further int
}

// ReadFlag is the flag of a reading option for the file in fileFlag: "crs" for the main input, and
// "frame-crs" for --frame.
func ReadFlag(fileFlag, option string) string {
	if fileFlag == MainInput {
		return option
	}
	return fileFlag + "-" + option
}

// Fields lists the command's flags in the order of its struct.
func (c Command) Fields() []Field {
	fields := slices.Clone(tagged(c.request))
	for i := range fields {
		fields[i].Choices = slices.Clone(fields[i].Choices)
	}
	if chooser, ok := reflect.TypeAssert[Chooser](reflect.New(c.request)); ok {
		for i := range fields {
			if choices := chooser.Choices(fields[i].Flag); choices != nil {
				fields[i].Choices = choices
			}
		}
	}
	return fields
}

// taggedFields keeps each struct's fields, since reading its tags takes as long as a small command.
var taggedFields sync.Map

// tagged is a struct's fields as its tags give them. They are shared: never change them.
func tagged(t reflect.Type) []Field {
	fields, known := taggedFields.Load(t)
	if !known {
		fields, _ = taggedFields.LoadOrStore(t, fieldsOf(t, Field{}))
	}
	return fields.([]Field)
}

func fieldsOf(t reflect.Type, parent Field) []Field {
	var fields []Field
	for i := range t.NumField() {
		member := t.Field(i)
		field := describe(member, parent)
		switch {
		case member.Type == reflect.TypeFor[Input]():
			fields = append(append(fields, field), readFields(field)...)
		case member.Anonymous && member.Type.Kind() == reflect.Struct:
			fields = append(fields, fieldsOf(member.Type, field)...)
		case field.Flag != "":
			fields = append(fields, field)
		}
	}
	return fields
}

// readFields are the options that say how a file is read.
func readFields(file Field) []Field {
	reading, _ := reflect.TypeFor[Input]().FieldByName("Reading")
	options := slices.Clone(tagged(reflect.TypeFor[formats.Options]()))
	for i := range options {
		options[i].index = slices.Concat(file.index, reading.Index, options[i].index)
		options[i].When = strings.Trim(file.When+";"+options[i].When, ";")
		options[i].Flag = ReadFlag(file.Flag, options[i].Flag)
		options[i].Reads, options[i].Of = file.Flag, file.Flag
	}
	return options
}

func describe(member reflect.StructField, parent Field) Field {
	tag := member.Tag.Get
	field := Field{
		Flag: tag("flag"), Label: tag("label"), Help: tag("help"), Default: tag("default"), Blank: tag("blank"),
		Required: tag("required") == "true", Hidden: tag("hidden") == "true" || parent.Hidden,
		Min: tag("min"), Max: tag("max"), Column: tag("column"),
		Of:    cmp.Or(tag("of"), parent.Of, MainInput),
		When:  strings.Trim(parent.When+";"+strings.Trim(designsWith(tag("trait"))+";"+tag("when"), ";"), ";"),
		Group: cmp.Or(tag("group"), parent.Group),
		index: slices.Concat(parent.index, member.Index),
	}
	for _, choice := range SplitList(tag("enum")) {
		value, label, _ := strings.Cut(choice, "=")
		field.Choices = append(field.Choices, Choice{Value: value, Label: cmp.Or(label, value)})
	}
	t := member.Type
	if field.List = t.Kind() == reflect.Slice; field.List || t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	switch t.Kind() {
	case reflect.Bool:
		field.Kind = SwitchField
	case reflect.Int, reflect.Uint64:
		field.Kind = WholeField
	case reflect.Float64:
		field.Kind = NumberField
	case reflect.Struct:
		field.Kind = FileField
	}
	return field
}

// Applies reports whether the field's conditions hold, given each flag's value or default.
func (f Field) Applies(value func(flag string) string) bool {
	for condition := range strings.SplitSeq(f.When, ";") {
		if condition != "" && !holds(condition, value) {
			return false
		}
	}
	return true
}

func holds(condition string, value func(flag string) string) bool {
	if first, rest, either := strings.Cut(condition, "|"); either {
		return holds(first, value) || holds(rest, value)
	}
	flag, wanted, compares := strings.Cut(condition, "=")
	negated, flag := strings.Contains(flag, "!"), strings.Trim(flag, "!")
	given := strings.ToLower(cmp.Or(value(flag), value(flag+"s")))
	if !compares {
		return (given != "" && given != "false") != negated
	}
	if given == "" {
		return negated
	}
	listed := SplitList(wanted)
	return slices.ContainsFunc(SplitList(given), func(v string) bool { return slices.Contains(listed, v) != negated })
}

// SplitList reads a comma-separated list. An item that holds a comma has a backslash before it.
func SplitList(list string) []string {
	var items []string
	for item := range strings.SplitSeq(strings.ReplaceAll(list, `\,`, "\x00"), ",") {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, strings.ReplaceAll(item, "\x00", ","))
		}
	}
	return items
}

// JoinList is the inverse of SplitList.
func JoinList(items []string) string {
	escaped := make([]string, len(items))
	for i, item := range items {
		escaped[i] = strings.ReplaceAll(item, ",", `\,`)
	}
	return strings.Join(escaped, ",")
}
