//go:build !js

package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

func (r *rival) seconds() (float64, error) {
	if _, missing := exec.LookPath(r.command[0]); missing != nil {
		fmt.Println(r.command[0], "is not installed, so the next case has nothing to be compared with")
		return 0, nil //nolint:nilerr // The case still has figures of its own.
	}
	folder, err := os.MkdirTemp("", "quadrat-bench")
	if err != nil {
		return 0, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	for name, data := range r.files() {
		if err := os.WriteFile(filepath.Join(folder, name), data, 0o600); err != nil {
			return 0, err
		}
	}
	ctx, cancel := context.WithTimeout(context.Background(), rivalPatience)
	defer cancel()
	command, start := exec.CommandContext(ctx, r.command[0], r.command[1:]...), time.Now()
	command.Dir = folder
	if said, err := command.CombinedOutput(); err != nil && ctx.Err() == nil {
		return 0, fmt.Errorf("%s: %w: %s", r.command[0], err, said)
	}
	return time.Since(start).Seconds(), nil
}
