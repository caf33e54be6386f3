package workbench

import (
	"context"

	"quadrat/components/internal/workspace"
	"quadrat/components/svg"
	"quadrat/compute/frame"
	"quadrat/engine/job"
	"quadrat/engine/project"
)

// Host is all that the app needs of the browser. Its methods block until they are done, and the app
// runs on one thread, so nothing else happens between two of its calls.
type Host interface {
	// Compute runs a seeded call on the workers, and returns the result as package wire encodes it.
	Compute(ctx context.Context, call job.Call, watch Watch) ([]byte, error)
	// Export writes a table in the format of the name's extension, on a worker.
	Export(ctx context.Context, name string, table *frame.Frame) ([]byte, error)
	// Raster draws a picture as a PNG file.
	Raster(picture svg.Picture) ([]byte, error)
	Download(name string, data []byte)
	// Announce tells the embedding page of a result.
	Announce(event, command string, result *job.Result)
	// Redraw asks for the app to be rendered again soon.
	Redraw()
	// Go starts a task in the background, and redraws when it ends.
	Go(task func())
	// Pause lets the browser breathe during long work.
	Pause()
}

// Watch follows a computation. Any function may be nil.
type Watch struct {
	Progress func(fraction float64)
	// Forecast gets a sentence on how long the work will take.
	Forecast func(sentence string)
	// Partial gets the encoded results of live work so far.
	Partial func(result []byte)
}

// Saved is a project as the browser stores it: its ID, Name, Time and Manifest. Its Revision counts the saves, so
// that one tab cannot overwrite another's.
type Saved workspace.Saved

// ErrConflict is a Store's answer when another tab has saved or deleted the project meanwhile.
var ErrConflict = workspace.ErrConflict

// Store keeps projects between visits.
type Store interface{ workspace.StoreOf[Saved] }

// libraryStore is a Store in the types of package workspace.
type libraryStore struct{ Store }

func (s libraryStore) List() (list []workspace.Saved, err error) {
	stored, err := s.Store.List()
	for _, saved := range stored {
		list = append(list, workspace.Saved(saved))
	}
	return list, err
}

func (s libraryStore) Load(id string) (workspace.Saved, project.Blobs, error) {
	saved, blobs, err := s.Store.Load(id)
	return workspace.Saved(saved), blobs, err
}

func (s libraryStore) Save(saved workspace.Saved, blobs project.Blobs) error {
	return s.Store.Save(Saved(saved), blobs)
}

// Keeper is a Store that can also guard against the browser, and against other tabs. Its callbacks
// must not block.
type Keeper interface {
	// Persist asks the browser never to clear the store by itself. The answer may be long in coming.
	Persist(answer func(granted bool))
	// OpenElsewhere reports whether another tab has claimed the project.
	OpenElsewhere(id string) bool
	// OnDeleted tells of each project that another tab deletes.
	OnDeleted(react func(id string))
}

// PlaceKey starts the keys of where the user last was, which a Store should keep for each tab.
const PlaceKey = "place "

// Device is a Host that a crew can carry. Its callback must not block.
type Device interface {
	// WatchPosition reports each position, or why there is none, in place of any earlier watch. Nil stops it.
	WatchPosition(react func(lon, lat, accuracy float64, fault error))
	// CanShare reports whether there is a share sheet for CSV files, and Share whether the user went through with it.
	CanShare() bool
	Share(name string, data []byte) (bool, error)
	Copy(text string) error
	// NavigationLink is an address that opens a place in the device's own maps.
	NavigationLink(lon, lat float64) string
}

// Device is nil where the host is none.
func (v *View) Device() Device {
	device, _ := v.app.host.(Device)
	return device
}
