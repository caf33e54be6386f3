package components

import (
	"context"
	"maps"
	"slices"

	"quadrat/components/svg"
	"quadrat/components/workbench"
	"quadrat/compute/frame"
	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/engine/project"
	"quadrat/engine/wire"
	"quadrat/formats"
)

// fakeHost is a browser that computes in place, and whose background tasks wait to be asked for.
type fakeHost struct {
	tasks     []func()
	calls     []job.Call
	results   []*job.Result
	downloads map[string][]byte
	fromDisk  bool
	// onRedraw sees the page while work goes on.
	onRedraw func()
}

func (h *fakeHost) Compute(_ context.Context, call job.Call, _ workbench.Watch) ([]byte, error) {
	result, err := engine.Run(call)
	if err != nil {
		return nil, err
	}
	h.calls = append(h.calls, call)
	h.results = append(h.results, result)
	return wire.EncodeResult(result), nil
}

func (h *fakeHost) Export(_ context.Context, name string, table *frame.Frame) ([]byte, error) {
	return formats.Write(name, table)
}

func (h *fakeHost) Raster(picture svg.Picture) ([]byte, error) { return picture.File(), nil }
func (h *fakeHost) Download(name string, data []byte)          { h.downloads[name] = data }
func (h *fakeHost) Announce(string, string, *job.Result)       {}
func (h *fakeHost) FromDisk() bool                             { return h.fromDisk }
func (h *fakeHost) Redraw() {
	if h.onRedraw != nil {
		h.onRedraw()
	}
}

func (h *fakeHost) Go(task func()) { h.tasks = append(h.tasks, task) }
func (h *fakeHost) Pause()         {}

// fakeStore keeps projects in memory.
type fakeStore struct {
	saved       map[string]workbench.Saved
	blobs       map[string]project.Blobs
	preferences map[string]string
	// duringList happens while the projects are next listed.
	duringList func()
}

func newFakeStore() *fakeStore {
	return &fakeStore{map[string]workbench.Saved{}, map[string]project.Blobs{}, map[string]string{}, nil}
}

func (s *fakeStore) List() ([]workbench.Saved, error) {
	if meanwhile := s.duringList; meanwhile != nil {
		s.duringList = nil
		meanwhile()
	}
	return slices.Collect(maps.Values(s.saved)), nil
}

func (s *fakeStore) Load(id string) (workbench.Saved, project.Blobs, error) {
	return s.saved[id], s.blobs[id], nil
}

func (s *fakeStore) Save(saved workbench.Saved, blobs project.Blobs) error {
	if s.saved[saved.ID].Revision != saved.Revision-1 {
		return workbench.ErrConflict
	}
	s.saved[saved.ID], s.blobs[saved.ID] = saved, blobs
	return nil
}

func (s *fakeStore) Delete(id string) error {
	delete(s.saved, id)
	return nil
}

func (s *fakeStore) Claim(string) bool          { return true }
func (s *fakeStore) Recall(key string) string   { return s.preferences[key] }
func (s *fakeStore) Remember(key, value string) { s.preferences[key] = value }
