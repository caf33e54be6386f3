package dom

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"syscall/js"
	"testing"

	"quadrat/internal/page/browser"
)

// stage is an element of the page, with the pictures that were drawn into it.
type stage struct {
	js.Value
	pictures pictures
}

func newStage(t *testing.T, markup string) *stage {
	document := browser.Window().Get("document")
	s := &stage{Value: document.Call("createElement", "div")}
	document.Get("body").Call("append", s.Value)
	t.Cleanup(func() { s.Call("remove") })
	s.draw(markup)
	return s
}

func (s *stage) draw(markup string)           { patch(s.Value, markup, &s.pictures) }
func (s *stage) one(selector string) js.Value { return s.Call("querySelector", selector) }
func (s *stage) markup() string               { return s.Get("innerHTML").String() }

func randomMarkup(random *rand.Rand, depth int) string {
	var markup strings.Builder
	for range random.IntN(5) {
		if depth == 0 || random.IntN(4) == 0 {
			markup.WriteString([]string{"a", "b", "<!--c-->"}[random.IntN(3)])
			continue
		}
		tag := []string{"div", "span", "section"}[random.IntN(3)]
		markup.WriteString("<" + tag)
		for _, name := range []string{"class", "data-key", "title"} {
			if value := random.IntN(4); value < 2 {
				fmt.Fprintf(&markup, ` %s="%d"`, name, value)
			}
		}
		markup.WriteString(">" + randomMarkup(random, depth-1) + "</" + tag + ">")
	}
	return markup.String()
}

func TestAPatchedPageEqualsAFreshOne(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	s := newStage(t, "")
	fresh := s.Call("cloneNode")
	for range 150 {
		before := s.markup()
		markup := randomMarkup(random, 3)
		s.draw(markup)
		fresh.Set("innerHTML", markup)
		if !s.Call("isEqualNode", fresh).Bool() {
			t.Fatalf("%s\nwas patched to\n%s\nand not to\n%s", before, s.markup(), markup)
		}
	}
}

func TestKeyedNodesOutlastTheirNeighbours(t *testing.T) {
	s := newStage(t, `<p data-key="a">1</p><p data-key="b">2</p><p data-key="c">3</p>`)
	b := s.one("[data-key=b]")
	for _, markup := range []string{
		`<p data-key="b">two</p><p data-key="c">3</p>`,
		`<p data-key="z">0</p><h2>New</h2><p data-key="b">2</p>`,
	} {
		s.draw(markup)
		if !s.one("[data-key=b]").Equal(b) || s.markup() != markup {
			t.Errorf("b was replaced, or the page is %s", s.markup())
		}
	}
}

func TestTypingOutlastsARedraw(t *testing.T) {
	const form = `<input type="text" id="n" value="%s"><input type="text" id="seed" value="1">`
	s := newStage(t, fmt.Sprintf(form, "5"))
	s.one("#seed").Set("value", "left behind")
	box := s.one("#n")
	box.Call("focus")
	box.Set("value", "50")
	s.draw("<p>A warning</p>" + fmt.Sprintf(form, "5"))
	if !browser.Window().Get("document").Get("activeElement").Equal(box) || box.Get("value").String() != "50" {
		t.Errorf("the box lost the focus, or holds %s", box.Get("value"))
	}
	if got := s.one("#seed").Get("value").String(); got != "1" {
		t.Errorf("a box without the focus holds %q, and not what the app says", got)
	}
	s.draw(fmt.Sprintf(form, "7"))
	if got := box.Get("value").String(); got != "7" {
		t.Errorf("the app set the box to 7, and it holds %q", got)
	}
}

func TestUsedControlsShowWhatTheAppSays(t *testing.T) {
	const form = `<input type="checkbox"><select><option selected>a</option><option>b</option></select>`
	s := newStage(t, form)
	s.one("input").Set("checked", true)
	s.one("select").Set("value", "b")
	s.draw(form)
	if s.one("input").Get("checked").Bool() || s.one("select").Get("value").String() != "a" {
		t.Error("a choice that the app did not take still shows")
	}
}

func TestFoldsAndStylesAreTheUsers(t *testing.T) {
	s := newStage(t, `<details title="old"><summary>More</summary></details>`)
	s.one("details").Set("open", true)
	s.one("details").Call("setAttribute", "style", "width:9px")
	s.draw(`<details><summary>Still more</summary></details>`)
	if want := `<details open="" style="width:9px"><summary>Still more</summary></details>`; s.markup() != want {
		t.Errorf("the page is %s", s.markup())
	}
}

func TestAKeptElementTakesItsPlaceholdersPlace(t *testing.T) {
	const layer = `<g data-keep="7"><circle r="1"></circle></g>`
	s := newStage(t, "<svg>"+layer+"</svg>")
	kept := s.one("g")
	for _, frame := range []string{"<svg>%s</svg>", "<section><svg><rect></rect>%s</svg></section>"} {
		s.draw(fmt.Sprintf(frame, `<g data-kept="7"></g>`))
		if !s.one("g").Equal(kept) || s.markup() != fmt.Sprintf(frame, layer) {
			t.Errorf("the layer was replaced, or the page is %s", s.markup())
		}
	}
}

func TestAPictureIsFreedWhenItLeavesThePage(t *testing.T) {
	s := newStage(t, `<svg><g data-keep="1"><image href="data:image/png;base64,AQID"></image></g></svg>`)
	address := attribute(s.one("image"), "href")
	if !strings.HasPrefix(address, "blob:") {
		t.Fatalf("the picture is at %s", address)
	}
	s.draw(`<svg><g data-kept="1"></g></svg>`)
	response, err := browser.Await(browser.Window().Call("fetch", address))
	if err != nil {
		t.Fatal("a picture that still shows was freed:", err)
	}
	if data, _ := browser.Await(response.Call("arrayBuffer")); string(browser.Bytes(data)) != "\x01\x02\x03" {
		t.Errorf("the picture holds %v", browser.Bytes(data))
	}
	s.draw("")
	if _, err := browser.Await(browser.Window().Call("fetch", address)); err == nil {
		t.Error("the picture outlasts its place in the page")
	}
}
