package job

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/formats"
	"quadrat/internal/base/unit"
)

// File is a file's name and contents.
type File struct {
	Name string
	Data []byte
	// Key identifies the contents, so that a worker reads them once. Without one, the name does.
	Key string
}

// Input is a request's file, with the options for reading it.
type Input struct {
	File    File
	Reading formats.Options
	// Revise, which a command may set, changes each of the reader's warnings, or drops it by giving one without text.
	Revise func(warning say.Message) say.Message
	// Reword is Revise for a command that knows only a warning's text. What it changes loses its fixes.
	Reword func(warning string) string

	flag string
}

// Given reports whether the user supplied the file.
func (in Input) Given() bool { return in.File.Name != "" }

// LoadLayer is Load for a command that takes rasters as they are: check the dataset's Raster.
func (c *Context) LoadLayer(in Input) (*Dataset, error) {
	if !in.Given() {
		return nil, problem.New("no file was given").For(MainInput).Fix("Choose a file.")
	}
	data, err := c.cache.load(in)
	if err != nil {
		fault := problem.From(err)
		fault.File = cmp.Or(fault.File, in.File.Name)
		if fault.Flag != "" {
			fault.Flag = in.readFlag(fault.Flag)
		}
		return nil, fault
	}
	if data.Geometry != nil {
		c.foreignCRS = cmp.Or(c.foreignCRS, data.Geometry.ForeignCRS)
		// A file without a system is taken to share that of the one before, as a boundary drawn over sites does.
		if c.foreignCRS == unit.LocalGrid && data.System == nil && data.Geometry.ForeignCRS == "" {
			data = new(*data)
			data.onLocalGrid = true
		}
	}
	for _, warning := range data.warnings {
		if warning = in.revised(warning); len(warning.Text) > 0 {
			c.Say(warning)
		}
	}
	return data, nil
}

// revised is a reader's warning as the command gives it, with fixes that name this file's own reading flags.
func (in Input) revised(warning say.Message) say.Message {
	if in.Revise != nil {
		warning = in.Revise(warning)
	}
	if in.Reword != nil {
		if text := in.Reword(warning.Text.String()); text != warning.Text.String() {
			warning.Text = say.Words(text)
		}
	}
	warning.Text = slices.Clone(warning.Text)
	for i, part := range warning.Text {
		if part.Fix != nil && part.Fix.Flag != "" {
			fix := *part.Fix
			fix.Flag = in.readFlag(fix.Flag)
			warning.Text[i].Fix = &fix
		}
	}
	return warning
}

func (in Input) readFlag(option string) string { return ReadFlag(cmp.Or(in.flag, MainInput), option) }

// cachedDatasets is enough for a frame, its sites and their field results.
const cachedDatasets = 4

// Cache keeps the datasets that were read last. Its zero value is ready, and safe to share.
type Cache struct {
	lock    sync.Mutex
	entries []cacheEntry
}

type cacheEntry struct {
	key  string
	data *Dataset
}

func (c *Cache) load(in Input) (*Dataset, error) {
	if c == nil {
		return readDataset(in)
	}
	c.lock.Lock()
	defer c.lock.Unlock()
	entry := cacheEntry{key: fmt.Sprintf("%q %q %q %#v", in.File.Key, in.File.Name, in.flag, in.Reading)}
	if at := slices.IndexFunc(c.entries, func(e cacheEntry) bool { return e.key == entry.key }); at >= 0 {
		entry = c.entries[at]
		c.entries = slices.Delete(c.entries, at, at+1)
	} else {
		var err error
		if entry.data, err = readDataset(in); err != nil {
			return nil, err
		}
	}
	c.entries = slices.Insert(c.entries[:min(len(c.entries), cachedDatasets-1)], 0, entry)
	return entry.data, nil
}
