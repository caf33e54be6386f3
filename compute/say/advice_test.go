package say

import "testing"

func TestAdviceIsForWhoeverRunsTheCommand(t *testing.T) {
	for _, c := range []struct{ template, command, reader string }{
		{"It is rough.%> Try less%s.", "It is rough. Try less (--n).", "It is rough."},
		{"It is rough%>: try less%s.", "It is rough: try less (--n).", "It is rough."},
		{"%>Try less%s.", "Try less (--n).", ""},
		{"It is rough%s.", "It is rough (--n).", "It is rough."},
	} {
		text := F(c.template, Setting("n"))
		if text.String() != c.command || text.ForReaders().Plain(nil) != c.reader {
			t.Errorf("%q gives %q, and %q for readers", c.template, text, text.ForReaders().Plain(nil))
		}
	}
}
