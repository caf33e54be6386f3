package main

import (
	"os"
	"path/filepath"
	"strings"

	"quadrat/formats"
)

// partsOf lists the files that make up an input: itself and its companions, or a geodatabase's tables.
func partsOf(path string) (parts []string) {
	folder, name := filepath.Split(path)
	geodatabase := strings.EqualFold(filepath.Ext(filepath.Clean(path)), ".gdb")
	if geodatabase {
		folder = path
	}
	// A folder that cannot be listed may still let the file itself be read.
	entries, _ := os.ReadDir(filepath.Clean(folder))
	var names []string
	for _, entry := range entries {
		if !entry.IsDir() && (!geodatabase || strings.HasPrefix(strings.ToLower(filepath.Ext(entry.Name())), ".gdbtabl")) {
			names = append(names, entry.Name())
		}
	}
	if !geodatabase || names == nil {
		parts, names = []string{path}, formats.Companions(name, names)
	}
	for _, name := range names {
		parts = append(parts, filepath.Join(folder, name))
	}
	return parts
}
