//go:build js

package dom

import (
	"strings"
	"syscall/js"

	"quadrat/components/ui"
	"quadrat/internal/page/browser"
)

// dropped passes on the files of a drop, with those directly inside any folder among them: a File
// Geodatabase is one. Its files are named by its name and theirs.
func dropped(transfer js.Value, then func([]ui.File)) {
	var loose []ui.File
	var folders []js.Value
	// The items can be asked only during the event, and a folder only after it.
	for _, item := range browser.Items(transfer.Get("items")) {
		if entry := item.Call("webkitGetAsEntry"); entry.Truthy() && entry.Get("isDirectory").Bool() {
			folders = append(folders, entry)
		} else if file := item.Call("getAsFile"); file.Truthy() {
			loose = append(loose, File(file))
		}
	}
	if folders == nil {
		then(loose)
		return
	}
	go func() {
		for _, folder := range folders {
			loose = append(loose, filesIn(folder)...)
		}
		then(loose)
	}()
}

func filesIn(folder js.Value) (found []ui.File) {
	reader := folder.Call("createReader")
	for {
		batch, err := calledBack(reader, "readEntries")
		if err != nil || batch.Length() == 0 {
			return found
		}
		for _, entry := range browser.Items(batch) {
			if !entry.Get("isFile").Bool() {
				continue
			}
			// A file that cannot be opened is left out, and its reader names it if it was needed.
			if file, err := calledBack(entry, "file"); err == nil {
				found = append(found, File(file))
				if name := folder.Get("name").String(); strings.HasSuffix(strings.ToLower(name), ".gdb") {
					found[len(found)-1].Name = name + "/" + entry.Get("name").String()
				}
			}
		}
	}
}

// calledBack awaits a method that takes one function for success and one for failure.
func calledBack(object js.Value, method string) (js.Value, error) {
	return browser.Await(browser.Window().Get("Promise").New(object.Get(method).Call("bind", object)))
}
