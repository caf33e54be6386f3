//go:build !wasm

package reflow

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/imports/wasi_snapshot_preview1"
)

func TestAReflowedProgramPrintsWhatTheNativeOneDoes(t *testing.T) {
	if testing.Short() {
		t.Skip("it compiles two programs")
	}
	want, err := exec.CommandContext(t.Context(), "go", "run", "./testdata/tangle").CombinedOutput()
	if err != nil || bytes.Count(want, []byte("\n")) != 6 {
		t.Fatalf("%v\n%s", err, want)
	}
	linked := compileTangle(t)
	reflowed, err := Module(linked)
	if err != nil {
		t.Fatal(err)
	}
	if got := interpret(t, reflowed); got != string(want) {
		t.Errorf("it printed\n%s\nand natively\n%s", got, want)
	}
	// A Go that lays functions out anew would be left as it is: right, but slow.
	before, after := census(linked), census(reflowed)
	if before.jumping < 500 || after.jumping > before.jumping/100 || after.pieces > before.pieces/100 {
		t.Errorf("%+v became %+v", before, after)
	}
	for _, damaged := range [][]byte{nil, linked[1:], linked[:len(linked)/2]} {
		if _, err := Module(damaged); err == nil {
			t.Errorf("%d bytes of a module were accepted", len(damaged))
		}
	}
}

func compileTangle(t *testing.T) []byte {
	program := filepath.Join(t.TempDir(), "tangle.wasm")
	compile := exec.CommandContext(t.Context(), "go", "build", "-o", program, "./testdata/tangle")
	compile.Env = append(os.Environ(), "GOOS=wasip1", "GOARCH=wasm")
	if output, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	module, err := os.ReadFile(program)
	if err != nil {
		t.Fatal(err)
	}
	return module
}

func interpret(t *testing.T, module []byte) string {
	machine := wazero.NewRuntimeWithConfig(t.Context(), wazero.NewRuntimeConfigInterpreter())
	defer func() { _ = machine.Close(t.Context()) }()
	wasi_snapshot_preview1.MustInstantiate(t.Context(), machine)
	var output bytes.Buffer
	if _, err := machine.InstantiateWithConfig(t.Context(), module, wazero.NewModuleConfig().WithStderr(&output)); err != nil {
		t.Fatalf("%v\n%s", err, &output)
	}
	return output.String()
}

// counts are of a module's functions that jump through the table at their top, and its pieces of data.
type counts struct{ jumping, pieces int }

func census(module []byte) (c counts) {
	for r := (reader{module[len(preamble):]}); len(r.rest) > 0; {
		switch id, section := r.byte(), (reader{r.sized()}); id {
		case dataSection:
			c.pieces = section.number()
		case codeSection:
			for range section.number() {
				if bytes.Contains(section.sized(), []byte(fetchStackPointer+"\x02\x40\x03\x40\x02\x40")) {
					c.jumping++
				}
			}
		}
	}
	return c
}
