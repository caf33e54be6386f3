package main

import (
	"cmp"
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"

	"quadrat/compute/problem"
	"quadrat/formats"
)

// check refuses, before any work is done, a destination that could not be written or is an input.
func (o *output) check(inputs ...string) error {
	if o.path == "" {
		return nil
	}
	old, err := os.Stat(o.path)
	for _, input := range inputs {
		for _, part := range partsOf(input) {
			if info, fault := os.Stat(part); err == nil && fault == nil && info.Mode().IsRegular() && os.SameFile(info, old) {
				return problem.New("this file is an input, and writing the result would replace it").In(o.path).For("out").
					Fix("Give the result another name.")
			}
		}
	}
	if fault := formats.CheckExtension(o.path); fault != nil && !o.json {
		return problem.From(fault).For("out")
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		_, err = os.Stat(filepath.Dir(o.path))
	case err == nil && (old.IsDir() || old.Mode().IsRegular()):
		// Renaming would replace a read-only file, so see that it could be written in place.
		var file *os.File
		if file, err = os.OpenFile(o.path, os.O_WRONLY, 0); err == nil {
			err = file.Close()
		}
	}
	if err != nil {
		return fileFault(o.path, "written", err)
	}
	return nil
}

// save writes through a temporary file beside the destination, so that a failure leaves the old one.
func save(path string, data []byte) error {
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		return os.WriteFile(path, data, 0o644) // a pipe or a device
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	temporary := filepath.Join(filepath.Dir(path), ".quadrat-"+strconv.FormatUint(rand.Uint64(), 36)+".tmp")
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return err
	}
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // Some file systems have no permissions to keep.
	}
	_, err = file.Write(data)
	if err = cmp.Or(err, file.Sync(), file.Close()); err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary) // The first fault is the one to report.
	}
	return err
}
