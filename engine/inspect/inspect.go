// Package inspect says what a file holds and how it was read.
package inspect

import (
	"math"
	"slices"

	"quadrat/compute/frame"
	"quadrat/compute/say"
	"quadrat/compute/words"
	"quadrat/engine/internal/sampling"
	"quadrat/engine/job"
	"quadrat/internal/meaning"
	"quadrat/internal/schema"
)

// Commands lists the package's commands.
func Commands() []job.Command {
	return []job.Command{job.NewCommand("inspect", "Say what a file holds and how it was read", &request{})}
}

// contents is the finding that says what a file holds.
const contents say.Kind = "contents"

type request struct {
	Input job.Input `flag:"input" label:"File" help:"A table or a GIS file." required:"true"`
	Rows  bool      `flag:"rows" label:"All rows" help:"Add the table of all rows, to convert the file to another format." hidden:"true"`
}

func (r *request) Run(ctx *job.Context) (*job.Result, error) {
	// Non-detects need no action until an analysis cannot use them.
	r.Input.Revise = func(message say.Message) say.Message {
		if message.ID == "nondetects-in-column" {
			message.Level = say.NoteLevel
		}
		return message
	}
	data, err := ctx.LoadLayer(r.Input)
	if err != nil {
		return nil, err
	} else if data.Raster != nil {
		return r.describeRaster(ctx, data)
	}
	whole, err := sampling.Of(data)
	if err != nil {
		return nil, err
	}
	parts, err := whole.Parts(ctx, sampling.Query{})
	if err != nil {
		return nil, err
	}
	size := parts.Extent().Size
	rows, plane := *data.Frame, *data.Frame
	rows.Name = "rows"
	plane.Name = schema.FilePlane.Name
	plane.Geometry = data.Plane
	columns := say.F(" and %s", say.Count(len(data.Columns), "column"))
	result := &job.Result{
		Findings: []say.Finding{{Kind: contents, Text: summary(data, size, columns)}},
		Methods:  []string{summary(data, size, nil).String()},
		Tables:   []*frame.Frame{columnsTable(data.Frame), frameTable(data, size), readingTable(data)},
		Figures:  []*frame.Frame{&plane},
	}
	if r.Rows {
		result.Tables = append(result.Tables, &rows)
	}
	if data.System != nil && data.System.DatumNote() != "" {
		ctx.Say(say.Note("datum-approximated", "%s", say.Words(data.System.DatumNote())))
	}
	return result, nil
}

// summary leaves the count of columns to the caller, since a report has no use for it.
func summary(data *job.Dataset, size float64, columns say.Phrase) say.Phrase {
	if data.Plane == nil {
		return say.F("%s has %s%s, without coordinates.", say.File(data.Name),
			say.Text(words.Count(data.Len(), "row")), columns)
	}
	length, area := words.Number(size)+" map units", words.Number(size)+" square map units"
	if data.LengthUnit() == "m" {
		length = meaning.Length(size, size)
		area = meaning.Area(size, size)
	}
	features := words.Count(data.Len(), "point")
	switch data.Plane.Kind {
	case frame.Lines:
		features = words.Count(data.Len(), "line") + " with a length of " + length
	case frame.Polygons:
		features = words.Count(data.Len(), "polygon") + " covering " + area
	}
	return say.F("%s has %s%s, %s.", say.File(data.Name), say.Text(features), columns, systemOf(data))
}

func systemOf(data *job.Dataset) say.Phrase {
	switch {
	case data.System != nil:
		return say.Text("in " + data.System.Name())
	case data.LengthUnit() == "m":
		return say.Text("on a local grid in metres")
	}
	return say.Text("with coordinates whose map projection is not stated")
}

func columnsTable(f *frame.Frame) *frame.Frame {
	var table frame.Builder
	for _, c := range f.Columns {
		missing, low, high, sum := 0, math.Inf(1), math.Inf(-1), 0.0
		for i := range c.Len() {
			if c.IsMissing(i) {
				missing++
			} else if c.IsNumeric() {
				low, high, sum = min(low, c.Values[i]), max(high, c.Values[i]), sum+c.Values[i]
			}
		}
		kind, mean := "text", math.NaN()
		if c.IsNumeric() {
			kind = "number"
		}
		if low <= high {
			mean = sum / float64(c.Len()-missing)
		} else {
			low, high = mean, mean
		}
		table.Row(frame.Text("column", c.Name), frame.Text("type", kind), frame.Int("values", c.Len()-missing),
			frame.Int("missing", missing), frame.Int("distinct", distinct(c)),
			frame.Number("min", low), frame.Number("mean", mean), frame.Number("max", high))
	}
	return table.Frame(schema.FileColumns.Name)
}

func distinct(c *frame.Column) int {
	if !c.IsNumeric() {
		return len(c.Levels)
	}
	values := slices.DeleteFunc(slices.Clone(c.Values), math.IsNaN)
	slices.Sort(values)
	return len(slices.Compact(values))
}

func frameTable(data *job.Dataset, size float64) *frame.Frame {
	cells := []frame.Cell{frame.Text("file", data.Name), frame.Int("rows", data.Len()), frame.Text("geometry", "none")}
	if own := data.Geometry; own != nil {
		name := ""
		if data.System != nil {
			name = data.System.Name()
		}
		cells = append(cells, frame.Text("geometry", own.Kind.String()), frame.Int("vertices", len(own.X)),
			frame.Number("size", size), frame.Text("crs", own.CRS), frame.Text("crs_name", name))
		if box := own.Bounds(); box.Width() >= 0 {
			cells = append(cells, frame.Number("xmin", box.MinX), frame.Number("ymin", box.MinY),
				frame.Number("xmax", box.MaxX), frame.Number("ymax", box.MaxY))
		}
	}
	var table frame.Builder
	table.Row(cells...)
	return table.Frame(schema.FileFrame.Name)
}

func readingTable(data *job.Dataset) *frame.Frame {
	var flags, values, notes, choices []string
	for _, guess := range data.Understood {
		flags, values, notes = append(flags, guess.Flag), append(values, guess.Value), append(notes, guess.Note)
		choices = append(choices, job.JoinList(guess.Choices))
	}
	return frame.New(schema.FileReading.Name, frame.TextColumn("setting", flags), frame.TextColumn("value", values),
		frame.TextColumn("note", notes), frame.TextColumn("choices", choices))
}
