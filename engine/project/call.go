package project

import "quadrat/engine/job"

// Call is the request that the run stands for.
func (r Run) Call(blobs Blobs) job.Call {
	call := job.Call{Command: r.Command, Options: r.Options.With(nil), Files: map[string]job.File{}}
	for flag, file := range r.Inputs {
		call.Files[flag] = job.File{Name: file.Name, Data: blobs[file.Checksum], Key: file.Checksum}
		for option, value := range file.Reading {
			call.Options[job.ReadFlag(flag, option)] = value
		}
	}
	return call
}
