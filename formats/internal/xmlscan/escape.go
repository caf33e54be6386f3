package xmlscan

import (
	"cmp"
	"encoding/xml"
	"strconv"
	"strings"
)

var entities = map[string]string{"lt": "<", "gt": ">", "amp": "&", "quot": `"`, "apos": "'"}

// Unescape expands the entities of XML and HTML, and leaves any other as it is.
func Unescape(text string) string {
	if strings.IndexByte(text, '&') < 0 {
		return text
	}
	var out strings.Builder
	for {
		before, after, found := strings.Cut(text, "&")
		if out.WriteString(before); !found {
			return out.String()
		}
		name, _, closed := strings.Cut(after[:min(len(after), 12)], ";")
		expanded := cmp.Or(entities[name], xml.HTMLEntity[name])
		if digits, numbered := strings.CutPrefix(name, "#"); numbered {
			base := 10
			if hex, ok := strings.CutPrefix(digits, "x"); ok {
				digits, base = hex, 16
			}
			if code, err := strconv.ParseInt(digits, base, 32); err == nil {
				expanded = string(rune(code))
			}
		}
		if text = after; expanded != "" && closed {
			text = after[len(name)+1:]
		} else {
			expanded = "&"
		}
		out.WriteString(expanded)
	}
}

// Escape makes text safe inside an element or an attribute. Characters that XML cannot hold become
// the replacement character.
func Escape(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text)) // A Builder never fails.
	return out.String()
}
