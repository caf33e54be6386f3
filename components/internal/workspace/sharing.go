package workspace

import (
	"maps"
	"slices"
	"strings"

	"quadrat/engine/project"
)

// Unite joins what two tabs have made of one project, and loses nothing of either. It may call own.WithContents.
type Unite func(own, other *Document) (project.Project, error)

// sharing is for a project that several tabs may change at once, as a crew's entries are.
type sharing struct {
	unite Unite
	// taken has the revision at which each stored copy was taken in, and unions counts all that ever were.
	taken  map[string]int
	unions int
}

const copySuffix = " (copy)"

// Share makes another tab's changes join this project, where they would otherwise split it in two.
func (d *Document) Share(unite Unite) {
	if d.sharing.unite == nil {
		d.sharing = sharing{unite: unite, taken: map[string]int{}}
	}
}

// OpenElsewhere reports whether another tab had the project open first.
func (d *Document) OpenElsewhere() bool { return d.storage.elsewhere }

// Unions grows each time that the project takes in another tab's changes.
func (d *Document) Unions() int { return d.sharing.unions }

// Pull takes in what other tabs have stored of a shared project, under its own ID or as copies of it.
func (d *Document) Pull() (err error) {
	list, err := d.library.store.List()
	original := func(title string) string { return strings.ReplaceAll(title, copySuffix, "") }
	for _, saved := range list {
		var fault error
		switch isOwn := saved.ID == d.ID(); {
		case isOwn && saved.Revision != d.storage.revision:
			fault = d.takeIn(saved.ID)
		case !isOwn && original(saved.Name) == original(d.Title()) && saved.Revision != d.sharing.taken[saved.ID]:
			if fault = d.takeIn(saved.ID); fault == nil {
				d.SaveSoon()
			}
		}
		if fault != nil {
			err = fault
		}
	}
	return err
}

// takeIn unites a stored project with this one. The document may then be saved over that revision of itself.
func (d *Document) takeIn(id string) error {
	other, err := d.library.Load(id)
	if err != nil {
		return err
	}
	united, err := d.sharing.unite(d, other)
	if err != nil {
		return err
	}
	maps.Copy(d.blobs, other.blobs)
	if id == d.ID() {
		d.storage.revision = other.storage.revision
	}
	d.sharing.taken[id] = other.storage.revision
	d.sharing.unions++
	d.history = history{} // An earlier state would lack the other tab's changes.
	d.adopt(united)
	return nil
}

// rejoin answers a conflict in saving a shared project, and reports whether it is worth saving again.
func (d *Document) rejoin() bool {
	list, err := d.library.store.List()
	if err != nil {
		return false
	}
	if !slices.ContainsFunc(list, func(saved Saved) bool { return saved.ID == d.ID() }) {
		wasStored := d.storage.revision > 0
		d.storage.revision = 0
		return wasStored
	}
	return d.takeIn(d.ID()) == nil
}

// Persistent reports whether the browser has agreed never to clear the stored projects by itself.
func (d *Document) Persistent() bool { return d.library.Persistent }
