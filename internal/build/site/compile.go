package site

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"quadrat/components/workbench"
	"quadrat/engine"
	"quadrat/internal/build/reflow"
)

// Build compiles the project at root.
func Build(root string) (*App, error) {
	wasm, err := Compile(root, "./cmd/wasm", "js", "wasm", pageFlags()...)
	if err != nil {
		return nil, err
	}
	sections, err := laterSections(root)
	if err != nil {
		return nil, err
	}
	app := &App{Version: engine.Version, Program: append(wasm, sections...), first: len(wasm)}
	app.digest = sha256.Sum256(app.Program)
	if app.script, app.page, err = readScripts(root); err != nil {
		return nil, err
	}
	if app.static, err = readFolder(filepath.Join(root, "web", "static")); err != nil {
		return nil, err
	}
	notices, err := writeNotices(root)
	if err != nil {
		return nil, err
	}
	if app.manual, err = readManual(root, notices); err != nil {
		return nil, err
	}
	app.static[NoticesName], app.static[manualName] = []byte(notices), app.manual.Encode()
	app.static["icon-192.png"], app.static["icon-512.png"] = icon(192), icon(512)
	return app, nil
}

// pageFlags keep the download small. Inlining copies a closure for every element of markup, and speeds up nothing there.
func pageFlags() []string {
	flags := []string{"-tags=later"}
	for _, markup := range []string{"screens/...", "internal/...", "workbench", "report", "charts"} {
		flags = append(flags, "-gcflags=quadrat/components/"+markup+"=-l -dwarf=false")
	}
	return flags
}

// readScripts joins the folders of web/static, as script/1-program.js describes.
func readScripts(root string) (common, page string, err error) {
	joined := map[string]string{}
	for _, folder := range []string{"script", "page", "worker"} {
		files, err := readFolder(filepath.Join(root, "web", "static", folder))
		if err != nil {
			return "", "", err
		}
		for _, name := range slices.Sorted(maps.Keys(files)) {
			joined[folder] += string(files[name])
		}
	}
	wasmExec, err := WasmExec(root)
	runtime := RuntimeScript(wasmExec)
	common = "const styles = " + quoted(workbench.StyleSheet()) + ";\n" +
		"const workerSource = " + quoted(runtime+joined["worker"]) + ";\n" + runtime + joined["script"]
	return common, joined["page"], err
}

// quoted is text as a string of JavaScript.
func quoted(text string) string {
	literal, _ := json.Marshal(text) // Text always encodes.
	return string(literal)
}

// Compile returns one of the project's programs, built for a system.
func Compile(root, program, system, architecture string, flags ...string) ([]byte, error) {
	// Go does not link again what it finds up to date here.
	output, err := filepath.Abs(filepath.Join(root, "bin", system+"-"+architecture, filepath.Base(program)))
	if err != nil {
		return nil, err
	}
	build := slices.Concat([]string{"build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w"}, flags)
	if _, err := askGo(root, system, architecture, append(build, "-o", output, program)...); err != nil {
		return nil, err
	}
	compiled, err := os.ReadFile(output)
	if err != nil || architecture != "wasm" {
		return compiled, err
	}
	return reflow.Module(compiled)
}

// askGo runs the go command for a system, and returns what it prints.
func askGo(root, system, architecture string, args ...string) (string, error) {
	var complaints bytes.Buffer
	command := exec.Command("go", args...)
	command.Env = append(os.Environ(), "GOOS="+system, "GOARCH="+architecture, "CGO_ENABLED=0")
	command.Dir, command.Stderr = root, &complaints
	said, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", strings.Join(args, " "), err, &complaints)
	}
	return strings.TrimSpace(string(said)), nil
}

// WasmExec is the script that goes with the Go that Compile uses.
func WasmExec(root string) (string, error) {
	goRoot, err := askGo(root, "js", "wasm", "env", "GOROOT")
	if err != nil {
		return "", err
	}
	script, err := os.ReadFile(filepath.Join(goRoot, "lib", "wasm", "wasm_exec.js"))
	return unixLines(script), err
}

// unixLines undoes a checkout's CRLF, which a browser would drop before it checks a script's hash.
func unixLines(text []byte) string { return strings.ReplaceAll(string(text), "\r\n", "\n") }

func readFolder(folder string) (Files, error) {
	entries, err := os.ReadDir(folder)
	files := Files{}
	for _, entry := range entries {
		if !entry.IsDir() {
			text, err := os.ReadFile(filepath.Join(folder, entry.Name()))
			if err != nil {
				return nil, err
			}
			files[entry.Name()] = []byte(unixLines(text))
		}
	}
	return files, err
}

// icon is icon.svg as the PNG file that an installed app needs.
func icon(size int) []byte {
	picture := image.NewPaletted(image.Rect(0, 0, size, size), color.Palette{color.RGBA{0x1a, 0x64, 0x96, 0xff}, color.White})
	for _, corner := range []int{3, 8} {
		square := image.Rect(corner*size/16, corner*size/16, (corner+5)*size/16, (corner+5)*size/16)
		draw.Draw(picture, square, image.White, image.Point{}, draw.Src)
	}
	var file bytes.Buffer
	_ = png.Encode(&file, picture) // Writing to memory cannot fail.
	return file.Bytes()
}
