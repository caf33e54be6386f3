// Package schema declares the tables of results that other code reads, and the columns that it reads in them.
//
// A command names its table by the declaration, and a screen gets the columns as fields, so a misspelt name does not
// compile. The test that runs every screen fails if a command stops giving something that is declared here.
package schema

import (
	"reflect"
	"strings"
	"unicode"

	"quadrat/compute/frame"
	"quadrat/engine/job"
)

type column = *frame.Column

// Declaration says what a table of a command or study holds.
type Declaration struct {
	Command, Name string
	// Columns are those that are read. The table may have more.
	Columns []string

	fields [][]int
}

// Table is a declaration whose columns are the fields of T. If T embeds a frame, that is the table itself.
type Table[T any] struct{ Declaration }

// All lists the declarations.
var All []Declaration

// Of is the table in a result, or nil if there is no result or no such table.
func (d Declaration) Of(result *job.Result) *frame.Frame {
	if result == nil {
		return nil
	}
	return result.Table(d.Name)
}

// Read is the table in a result. What the result lacks is nil, as newer columns are in one of an earlier release.
func (t Table[T]) Read(result *job.Result) T { return t.View(t.Of(result)) }

// View is Read for a table that is at hand, such as some of its rows.
func (t Table[T]) View(table *frame.Frame) (view T) {
	if table != nil {
		t.fill(reflect.ValueOf(&view).Elem(), table)
	}
	return view
}

// Where is View for the rows that have a text in one of the table's columns.
func (t Table[T]) Where(table *frame.Frame, column *frame.Column, text string) T {
	return t.View(table.Take(rowsWith(column, text)))
}

func rowsWith(column *frame.Column, text string) (rows []int) {
	for i := range column.Len() {
		if column.Text(i) == text {
			rows = append(rows, i)
		}
	}
	return rows
}

func (d Declaration) fill(view reflect.Value, table *frame.Frame) {
	if whole := view.FieldByName("Frame"); whole.IsValid() {
		whole.Set(reflect.ValueOf(table))
	}
	for k, name := range d.Columns {
		view.FieldByIndex(d.fields[k]).Set(reflect.ValueOf(table.Find(name)))
	}
}

// whole declares a table that is only shown or mapped.
func whole(command, name string) Declaration {
	return declare(command, name, reflect.TypeFor[struct{}](), nil)
}

// titled declares a table whose columns are spelt as the fields are. A tag gives any other spelling.
func titled[T any](command, name string) Table[T] {
	return Table[T]{declare(command, name, reflect.TypeFor[T](), func(field string) string { return field })}
}

// lower is titled for a table that spells ZetaSE as zeta_se.
func lower[T any](command, name string) Table[T] {
	return Table[T]{declare(command, name, reflect.TypeFor[T](), snakeCase)}
}

func declare(command, name string, view reflect.Type, spell func(field string) string) Declaration {
	d := Declaration{Command: command, Name: name}
	for _, field := range reflect.VisibleFields(view) {
		if field.Type != reflect.TypeFor[column]() {
			continue
		}
		spelling, tagged := field.Tag.Lookup("column")
		if !tagged {
			spelling = spell(field.Name)
		}
		d.Columns = append(d.Columns, spelling)
		d.fields = append(d.fields, field.Index)
	}
	All = append(All, d)
	return d
}

func snakeCase(field string) string {
	var name strings.Builder
	for i, letter := range field {
		if i > 0 && unicode.IsUpper(letter) && unicode.IsLower(rune(field[i-1])) {
			name.WriteByte('_')
		}
		name.WriteRune(unicode.ToLower(letter))
	}
	return name.String()
}
