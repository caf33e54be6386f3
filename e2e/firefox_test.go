//go:build !js

package e2e

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"quadrat/engine"
	"quadrat/engine/job"
	"quadrat/internal/testkit/jobtest"
	"quadrat/internal/testkit/reference"
)

// missing skips a test for want of a tool, except in CI, which installs them all.
func missing(t testing.TB, tool string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatal(tool + " is not installed")
	}
	t.Skip(tool + " is not installed")
}

// marionette speaks Firefox's own protocol for tests: JSON messages, each after its length.
type marionette struct {
	t       *testing.T
	link    net.Conn
	replies *bufio.Reader
}

func startFirefox(t *testing.T) *marionette {
	path, err := exec.LookPath("firefox-esr")
	if err != nil {
		if path, err = exec.LookPath("firefox"); err != nil {
			missing(t, "Firefox")
		}
	}
	profile := t.TempDir()
	// Firefox picks a free port, and resolves no name, so nothing can leave this machine.
	preferences := `user_pref("marionette.port", 0); user_pref("network.dns.disabled", true); user_pref("network.captive-portal-service.enabled", false);
		user_pref("network.connectivity-service.enabled", false); user_pref("network.trr.mode", 5);`
	if err := os.WriteFile(filepath.Join(profile, "user.js"), []byte(preferences), 0o644); err != nil {
		t.Fatal(err)
	}
	firefox := exec.Command(path, "--headless", "--marionette", "--no-remote", "--profile", profile)
	firefox.Env = append(os.Environ(), "HOME="+profile)
	if err := firefox.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		defer time.AfterFunc(20*time.Second, func() { _ = firefox.Process.Kill() }).Stop()
		_ = firefox.Wait()
	})
	for end := time.Now().Add(patience); time.Now().Before(end); time.Sleep(100 * time.Millisecond) {
		if port, _ := os.ReadFile(filepath.Join(profile, "MarionetteActivePort")); len(port) > 0 {
			link, err := net.Dial("tcp", "127.0.0.1:"+strings.TrimSpace(string(port)))
			if err != nil {
				t.Fatal(err)
			}
			m := &marionette{t, link, bufio.NewReader(link)}
			m.read()
			m.ask("WebDriver:NewSession", `{"timeouts": {"script": 240000}}`)
			t.Cleanup(func() { m.ask("Marionette:Quit", `{}`) })
			return m
		}
	}
	t.Fatal("Firefox did not start")
	return nil
}

func (m *marionette) read() []byte {
	prefix, err := m.replies.ReadString(':')
	size, _ := strconv.Atoi(strings.TrimSuffix(prefix, ":"))
	message := make([]byte, size)
	if _, readErr := io.ReadFull(m.replies, message); err != nil || readErr != nil {
		m.t.Fatal(err, readErr)
	}
	return message
}

func (m *marionette) ask(command, parameters string) json.RawMessage {
	message := fmt.Sprintf("[0,1,%q,%s]", command, parameters)
	if _, err := fmt.Fprintf(m.link, "%d:%s", len(message), message); err != nil {
		m.t.Fatal(err)
	}
	var reply [4]json.RawMessage
	if err := json.Unmarshal(m.read(), &reply); err != nil || string(reply[2]) != "null" {
		m.t.Fatalf("%s: %v %s", command, err, reply[2])
	}
	return reply[3]
}

func TestTheMainJobInFirefox(t *testing.T) {
	firefox := startFirefox(t)
	mainJobByWebDriver(t, func(parameters string) { firefox.ask("WebDriver:Navigate", parameters) },
		func(parameters string) json.RawMessage { return firefox.ask("WebDriver:ExecuteScript", parameters) })
}

// mainJobByWebDriver goes from a file to an estimate and the manual, by two of WebDriver's commands.
func mainJobByWebDriver(t *testing.T, navigate func(parameters string), execute func(parameters string) json.RawMessage) {
	wheat := reference.Open(t, "wheat.csv")
	navigate(`{"url": ` + quoted(serve(t, &plainHost{files: packedApp().Static()}).URL+subPath) + `}`)
	reply := execute(`{"args": [], "script": ` + quoted(`return (async () => {
		const $ = (css) => document.querySelector(css);
		const idle = async () => { do await new Promise((r) => setTimeout(r, 50)); while (!$(".app") || $("[data-pending]")); };
		const click = async (css) => { $(css).click(); await idle(); };
		const change = async (css, set) => { set($(css)); $(css).dispatchEvent(new Event("change", {bubbles: true})); await idle(); };
		const upload = (flag, name, text) => change("[data-upload=" + flag + "]", (input) => {
			const transfer = new DataTransfer();
			transfer.items.add(new File([text], name));
			input.files = transfer.files;
		});
		await idle();
		await upload("frame", "wheat.csv", `+quoted(string(reference.Bytes(t, wheat)))+`);
		await click("[data-step=design]");
		await change("[name=n]", (box) => box.value = "10");
		await change("[name=seed]", (box) => box.value = "3");
		await click(".actions [type=submit]");
		const rows = [...document.querySelectorAll("[data-table=sites] tbody tr")].map((row) => [...row.cells].map((cell) => cell.textContent));
		await click("[data-step=fieldwork]");
		await upload("results", "field.csv", "siteID,height\n" + rows.map((row, i) => row[0] + "," + (i + 0.25)).join("\n"));
		await click(".actions [type=submit]");
		await click("[data-step=estimates]");
		if (!$("[name=var][value=height]").checked) await click("[name=var][value=height]");
		await click(".actions [type=submit]");
		await click(".project [aria-expanded]");
		return [rows.map((row) => row[11]).join(), $(".results").textContent, $(".saved").textContent, $(".manual").textContent];
	})()`) + `}`)
	var seen struct{ Value []string }
	if err := json.Unmarshal(reply, &seen); err != nil {
		t.Fatal(err)
	}
	plots := jobtest.Run(t, engine.Commands(), "draw", jobtest.Input(t, wheat), job.Options{"n": "10", "seed": "3"}).Tables[0].Find("plot")
	var want []string
	for i := range plots.Len() {
		want = append(want, plots.Text(i))
	}
	// The heights are 0.25 to 9.25, all with one weight.
	jobtest.Mentions(t, seen.Value, strings.Join(want, ","), "4.75", "Saved", "Variance estimators")
}
