//go:build !wasm

package linalg

import (
	"bytes"
	"go/build"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"quadrat/internal/testkit/reference"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/imports/wasi_snapshot_preview1"
)

// portable selects the tests that every platform must pass.
const portable = "-test.run=Kernels|Elimination|Decay|Cholesky|Factor|LogDet"

// sameFingerprint checks another platform's verbose test output against this one's arithmetic.
func sameFingerprint(t *testing.T, output string, err error, vectors bool) {
	t.Helper()
	if err != nil || !strings.Contains(output, "--- PASS: TestCholeskyAgreesWithGonum") {
		t.Fatalf("%v\n%s", err, output)
	}
	if want := fingerprint(vectors); !strings.Contains(output, want) {
		t.Errorf("want %q in\n%s", want, output)
	}
}

func TestAsWebAssembly(t *testing.T) {
	reference.Slow(t)
	program := filepath.Join(t.TempDir(), "linalg.wasm")
	compile := exec.CommandContext(t.Context(), "go", "test", "-c", "-vet=off", "-o", program, ".")
	compile.Env = append(os.Environ(), "GOOS=wasip1", "GOARCH=wasm")
	if output, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	code, err := os.ReadFile(program)
	must(t, err)

	// The interpreter starts at once, whereas compiling the Go runtime takes longer than the tests.
	machine := wazero.NewRuntimeWithConfig(t.Context(), wazero.NewRuntimeConfigInterpreter())
	defer func() { _ = machine.Close(t.Context()) }()
	wasi_snapshot_preview1.MustInstantiate(t.Context(), machine)
	var output bytes.Buffer
	config := wazero.NewModuleConfig().WithArgs("linalg", "-test.v", portable).WithEnv("LINALG_FINGERPRINT", "1").
		WithStdout(&output).WithStderr(&output)
	_, err = machine.InstantiateWithConfig(t.Context(), code, config)
	sameFingerprint(t, output.String(), err, buildsVectors())
}

func TestWithoutAVX2(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("only amd64 chooses its kernels when it starts")
	}
	run := exec.CommandContext(t.Context(), os.Args[0], "-test.v", portable)
	run.Env = append(os.Environ(), "GODEBUG=cpu.avx2=off", "LINALG_FINGERPRINT=1")
	output, err := run.CombinedOutput()
	sameFingerprint(t, string(output), err, false)
}

// buildsVectors reports whether this toolchain has the vector kernels.
func buildsVectors() bool {
	return strings.Contains(runtime.Version(), "simd") && slices.Contains(build.Default.ReleaseTags, "go1.27")
}
