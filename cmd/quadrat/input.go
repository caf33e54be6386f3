package main

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"quadrat/compute/problem"
	"quadrat/engine/job"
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
		if !entry.IsDir() && (!geodatabase || strings.Contains(strings.ToLower(entry.Name()), ".gdbtabl")) {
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

// readFile reads an input under its own name, with the files that belong to it.
func readFile(path string) (job.File, error) {
	parts := partsOf(path)
	contents, size := make([][]byte, len(parts)), 0
	for k, part := range parts {
		if info, err := os.Stat(part); err == nil {
			size += int(info.Size())
		}
		err := formats.CheckSize(path, size)
		if err != nil {
			return job.File{}, err
		}
		if contents[k], err = os.ReadFile(part); err != nil {
			return job.File{}, fileFault(part, "read", err)
		}
	}
	file := job.File{Name: filepath.Base(path), Data: contents[0], Key: path}
	if len(parts) == 1 {
		return file, nil
	}
	var err error
	_, file.Data, err = formats.Bundle(parts, contents)
	return file, err
}

func fileFault(path, verb string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	} else if inner, ok := errors.AsType[*os.LinkError](err); ok {
		err = inner.Err
	}
	return problem.New("it cannot be %s (%v)", verb, err).In(path).Fix("Check the file's name and folder.")
}
