//go:build js

package dom

import (
	"cmp"
	"syscall/js"

	"quadrat/internal/page/browser"
)

// patch makes the element's content equal to the markup. It keeps the nodes it can, and with them
// the focus, the scroll positions and what the user is typing.
func patch(element js.Value, markup string, pictures *pictures) {
	template := browser.Window().Get("document").Call("createElement", "template")
	template.Set("innerHTML", markup)
	pictures.adopt(template.Get("content"))
	defer pictures.release()
	kept := map[string]js.Value{}
	for _, node := range browser.Items(element.Call("querySelectorAll", "[data-keep]")) {
		kept[attribute(node, "data-keep")] = node
	}
	patchChildren(element, template.Get("content"))
	for _, placeholder := range browser.Items(element.Call("querySelectorAll", "[data-kept]")) {
		placeholder.Call("replaceWith", kept[attribute(placeholder, "data-kept")])
	}
	for _, control := range browser.Items(element.Call("querySelectorAll", "select, input[type=checkbox], input[type=text]:not(:focus)")) {
		showState(control)
	}
}

func attribute(node js.Value, name string) string {
	return browser.Text(node.Call("getAttribute", name))
}

// child is a node with what another must share to be patched into it.
type child struct {
	node     js.Value
	identity string
	// fixed is set for kept elements, whose content is never patched.
	text, fixed bool
}

func childrenOf(parent js.Value) (children []child) {
	for node := parent.Get("firstChild"); !node.IsNull(); node = node.Get("nextSibling") {
		c := child{node: node, identity: node.Get("nodeName").String()}
		if c.text = c.identity[0] == '#'; !c.text {
			keep := cmp.Or(attribute(node, "data-keep"), attribute(node, "data-kept"))
			if c.identity == "DIV" {
				c.identity += "." + attribute(node, "class")
			}
			c.identity, c.fixed = c.identity+" "+keep+" "+attribute(node, "data-key"), keep != ""
		}
		children = append(children, c)
	}
	return children
}

func patchChildren(parent, model js.Value) {
	old, wanted := childrenOf(parent), childrenOf(model)
	toCome := map[string]int{}
	for _, c := range wanted {
		toCome[c.identity]++
	}
	for _, next := range wanted {
		for len(old) > 0 && toCome[old[0].identity] == 0 {
			old[0].node.Call("remove")
			old = old[1:]
		}
		toCome[next.identity]--
		switch {
		case len(old) == 0:
			parent.Call("appendChild", next.node)
		case old[0].identity != next.identity:
			parent.Call("insertBefore", next.node, old[0].node)
		default:
			patchNode(old[0].node, next)
			old = old[1:]
		}
	}
	for _, c := range old {
		c.node.Call("remove")
	}
}

func patchNode(node js.Value, model child) {
	switch {
	case model.fixed || node.Call("isEqualNode", model.node).Bool():
	case model.text:
		node.Set("nodeValue", model.node.Get("nodeValue"))
	default:
		patchAttributes(node, model.node)
		patchChildren(node, model.node)
	}
}

func patchAttributes(node, model js.Value) {
	for _, name := range browser.Items(node.Call("getAttributeNames")) {
		// The user opens folds, and gestures set styles: neither is in the markup.
		if n := name.String(); n != "open" && n != "style" && !model.Call("hasAttribute", name).Bool() {
			node.Call("removeAttribute", name)
		}
	}
	for _, name := range browser.Items(model.Call("getAttributeNames")) {
		if value := model.Call("getAttribute", name); !value.Equal(node.Call("getAttribute", name)) {
			node.Call("setAttribute", name, value)
			if name.String() == "value" && node.Get("type").Equal(js.ValueOf("text")) {
				node.Set("value", value)
			}
		}
	}
}

// showState makes a control show what the markup says, which it stops doing once it has been used.
func showState(control js.Value) {
	switch control.Get("type").String() {
	case "checkbox":
		control.Set("checked", control.Get("defaultChecked"))
	case "text":
		control.Set("value", control.Get("defaultValue"))
	default:
		if option := control.Call("querySelector", "option[selected]"); !option.IsNull() && !option.Get("selected").Bool() {
			option.Set("selected", true)
		}
	}
}
