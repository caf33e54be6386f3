//go:build linux

package e2e

import (
	"bufio"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"
)

// background starts a program, and ends it and its children with the test.
func background(t *testing.T, command *exec.Cmd) {
	if command.Err != nil {
		missing(t, command.Args[0])
	}
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = syscall.Kill(-command.Process.Pid, syscall.SIGTERM)
		defer time.AfterFunc(10*time.Second, func() { _ = syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }).Stop()
		_ = command.Wait()
	})
}

// ownDisplay starts an X server without a screen, since WebKitGTK has no headless mode.
func ownDisplay(t *testing.T) string {
	server := exec.Command("Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp", "-noreset")
	said, err := server.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	background(t, server)
	number, err := bufio.NewReader(said).ReadString('\n')
	if err != nil {
		t.Fatal("Xvfb did not start: ", err)
	}
	return ":" + strings.TrimSpace(number)
}

// startWebKit returns the function that sends a WebDriver command to a new session.
func startWebKit(t *testing.T) func(command, parameters string) json.RawMessage {
	display := ownDisplay(t)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	_ = listener.Close()
	// The browser may still be writing as it ends, which would fail the removal of a t.TempDir.
	home, err := os.MkdirTemp("", "webkit")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(home) })
	driver := exec.Command("WebKitWebDriver", "--port="+port)
	// It gets no graphics card, desktop services or proxy, whatever this machine has.
	driver.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + home, "XDG_RUNTIME_DIR=" + home, "DISPLAY=" + display,
		"WEBKIT_DISABLE_COMPOSITING_MODE=1", "WEBKIT_DISABLE_DMABUF_RENDERER=1", "LIBGL_ALWAYS_SOFTWARE=1", "NO_AT_BRIDGE=1",
		"DBUS_SESSION_BUS_ADDRESS=disabled:", "GSETTINGS_BACKEND=memory", "GIO_USE_PROXY_RESOLVER=dummy"}
	background(t, driver)

	address, client := "http://127.0.0.1:"+port+"/session", http.Client{Timeout: 3 * patience}
	ask := func(command, parameters string) json.RawMessage {
		t.Helper()
		response, err := client.Post(address+command, "application/json", strings.NewReader(parameters))
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = response.Body.Close() }()
		reply, err := io.ReadAll(response.Body)
		if err != nil || response.StatusCode != http.StatusOK {
			t.Fatalf("WebKit answered %q with %s: %v", command, reply, err)
		}
		return reply
	}
	for end := time.Now().Add(patience); time.Now().Before(end); time.Sleep(50 * time.Millisecond) {
		if link, err := net.Dial("tcp", "127.0.0.1:"+port); err == nil {
			_ = link.Close()
			break
		}
	}
	var session struct{ Value struct{ SessionID string } }
	if err := json.Unmarshal(ask("", `{"capabilities": {"alwaysMatch": {"timeouts": {"script": 240000}}}}`), &session); err != nil {
		t.Fatal(err)
	}
	address += "/" + session.Value.SessionID
	return ask
}

// WebKitGTK has Safari's engines for pages, scripts and WebAssembly.
func TestTheMainJobInWebKit(t *testing.T) {
	ask := startWebKit(t)
	mainJobByWebDriver(t, func(parameters string) { ask("/url", parameters) },
		func(parameters string) json.RawMessage { return ask("/execute/sync", parameters) })
}
