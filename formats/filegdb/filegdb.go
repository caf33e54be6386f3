// Package filegdb reads the feature classes and tables of an Esri File Geodatabase. Esri publishes
// no specification; this follows Even Rouault's description, "FGDB Spec".
package filegdb

import (
	"fmt"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/formats/intake"
	"quadrat/formats/internal/cells"
	"quadrat/formats/internal/shape"
)

// Catalogue is the file that lists a geodatabase's tables.
const Catalogue = "a00000001.gdbtable"

// Folder is the files of a geodatabase.
type Folder struct {
	Has  func(name string) bool
	Read func(name string) ([]byte, error)
}

func tableFile(id int) string { return fmt.Sprintf("a%08x.gdbtable", id) }

func (f Folder) open(id int) (*table, error) {
	name := tableFile(id)
	index := strings.TrimSuffix(name, "e") + "x"
	if f.isCompressed(id) {
		return nil, problem.New("the layer is in Esri's compressed form (CDF or SDC), which cannot be read").
			Fix("Run Uncompress File Geodatabase Data on it in ArcGIS, or export it as a GeoPackage.")
	}
	if !f.Has(name) || !f.Has(index) {
		return nil, problem.New("the geodatabase lacks %s or %s", name, index).Fix("Open the whole .gdb folder, or a zip file of it.")
	}
	data, err := f.Read(name)
	if err != nil {
		return nil, err
	}
	offsets, err := f.Read(index)
	if err != nil {
		return nil, err
	}
	return openTable(data, offsets)
}

func (f Folder) isCompressed(id int) bool {
	return f.Has(tableFile(id)+".cdf") || f.Has(tableFile(id)+".sdc")
}

// Read returns one feature class or table. Rows are known by their object IDs.
func Read(folder Folder, job *intake.Job) (*frame.Frame, error) {
	names, ids, err := listLayers(folder)
	if err != nil {
		return nil, err
	}
	at, err := job.Choose("layer", job.Layer, names, names)
	if err != nil {
		return nil, err
	}
	t, err := folder.open(ids[at])
	if err != nil {
		return nil, err
	}
	return t.frame(job)
}

// listLayers leaves out the geodatabase's own tables, and those that hold rasters' cells and attachments.
func listLayers(folder Folder) (names []string, ids []int, err error) {
	catalogue, err := folder.open(1)
	if err != nil {
		return nil, nil, err
	}
	column := slices.IndexFunc(catalogue.fields, func(f field) bool { return f.kind == textField })
	if column < 0 {
		return nil, nil, intake.Damaged("the geodatabase's catalogue names no tables")
	}
	err = catalogue.each(func(id int, values [][]byte) error {
		name, _ := catalogue.cell(textField, id, values[column])
		internal := strings.HasPrefix(name, "GDB_") || strings.HasPrefix(name, "fras_") || strings.HasSuffix(name, "__ATTACH")
		if !internal && (folder.Has(tableFile(id)) || folder.isCompressed(id)) {
			names, ids = append(names, name), append(ids, id)
		}
		return nil
	})
	if err == nil && names == nil {
		err = problem.New("the geodatabase has no feature class or table").Fix("Open the whole .gdb folder, or a zip file of it.")
	}
	return names, ids, err
}

func (t *table) frame(job *intake.Job) (*frame.Frame, error) {
	var attributes cells.Table
	var kept, curved []int
	for j, f := range t.fields {
		if f.kind != shapeField && f.kind != binaryField {
			kept, attributes.Columns = append(kept, j), append(attributes.Columns, &cells.Column{Name: f.name})
		}
	}
	geometry := slices.IndexFunc(t.fields, func(f field) bool { return f.kind == shapeField })
	shapes := shapeReader{Builder: shape.Builder{HolesByDirection: true}, lattice: t.lattice}
	err := t.each(func(id int, values [][]byte) error {
		for k, j := range kept {
			text, kind := t.cell(t.fields[j].kind, id, values[j])
			attributes.Set(k, text, kind)
		}
		if geometry >= 0 && len(values[geometry]) > 0 {
			if hasCurves, err := shapes.read(values[geometry]); err != nil {
				return problem.From(err).At(id, "")
			} else if hasCurves {
				curved = append(curved, id)
			}
		}
		if err := attributes.EndRow(id); err != nil {
			return err
		}
		return shapes.EndRow(id)
	})
	if err != nil {
		return nil, err
	}
	if curved != nil {
		job.Note("", "", "Curves ("+words.Rows(curved)+") were replaced by short straight segments, one for each degree of an arc.")
	}
	f, err := attributes.Frame(nil, job)
	if err != nil {
		return nil, err
	}
	return shapes.Attach(f, t.system, job)
}
