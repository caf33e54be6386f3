package prepare

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/engine/job"
)

const (
	ruleRemedy = `Write it like: slope < 30 and owner in (BLM, "State land"). Put quotes round a name that holds a sign or a word such as “and”.`
	// deepestRule bounds the nesting of brackets, and so the parser's stack.
	deepestRule = 100
)

// token is a name or value or, when sign is set, an operator or keyword in its usual spelling.
type token struct{ text, sign string }

// signs has the spellings of SQL, R and Python.
var signs = map[string]string{
	"=": "=", "==": "=", "!=": "!=", "<>": "!=", "≠": "!=", "<": "<", "<=": "<=", "≤": "<=", ">": ">", ">=": ">=", "≥": ">=",
	"(": "(", ")": ")", ",": ",", "&": "and", "&&": "and", "|": "or", "||": "or", "!": "not",
	"and": "and", "or": "or", "not": "not", "in": "in", "is": "is", "between": "between", "contains": "contains",
}

var closingQuote = map[rune]string{'"': `"`, '\'': "'", '`': "`", '“': "”", '‘': "’"}

// tokens splits a rule. Bare words in a row are one name, so that Low sage needs no quotes.
func tokens(rule string) ([]token, error) {
	var list []token
	bare := false
	for rule = strings.TrimSpace(rule); rule != ""; rule = strings.TrimSpace(rule) {
		first, width := utf8.DecodeRuneInString(rule)
		if quote := closingQuote[first]; quote != "" {
			text, rest, closed := strings.Cut(rule[width:], quote)
			if !closed {
				return nil, problem.New("the rule opens a quote and does not close it").For("keep").Fix(ruleRemedy)
			}
			list, rule, bare = append(list, token{text: text}), rest, false
			continue
		}
		end := strings.IndexFunc(rule+" ", func(r rune) bool {
			return unicode.IsSpace(r) || !unicode.IsLetter(r) && signs[string(r)] != ""
		})
		if end == 0 {
			if end = width; len(rule) >= 2 && width == 1 && signs[rule[:2]] != "" {
				end = 2
			}
		}
		next := token{rule[:end], signs[strings.ToLower(rule[:end])]}
		if bare && next.sign == "" {
			list[len(list)-1].text += " " + next.text
		} else {
			list = append(list, next)
		}
		rule, bare = rule[end:], next.sign == ""
	}
	return list, nil
}

type ruleParser struct {
	ctx   *job.Context
	table *frame.Frame
	rest  []token
	depth int
}

func parseRule(ctx *job.Context, rule string, table *frame.Frame) (test, error) {
	list, err := tokens(rule)
	if err != nil {
		return nil, err
	}
	p := &ruleParser{ctx: ctx, table: table, rest: list}
	whole, err := p.either()
	if err == nil && len(p.rest) > 0 {
		return nil, p.expected("“and” or “or”")
	}
	return whole, err
}

func (p *ruleParser) expected(what string) error {
	if len(p.rest) == 0 {
		return problem.New("the rule ends where %s should follow", what).For("keep").Fix(ruleRemedy)
	}
	return problem.New("the rule has %q where %s should be", p.rest[0].text, what).For("keep").Fix(ruleRemedy)
}

// accept passes over the next token if it is this sign.
func (p *ruleParser) accept(sign string) bool {
	found := len(p.rest) > 0 && p.rest[0].sign == sign
	if found {
		p.rest = p.rest[1:]
	}
	return found
}

func (p *ruleParser) word(what string) (token, error) {
	if rest := p.rest; p.accept("") {
		return rest[0], nil
	}
	return token{}, p.expected(what)
}

func (p *ruleParser) either() (test, error) { return p.series("or", yes, p.both) }
func (p *ruleParser) both() (test, error)   { return p.series("and", no, p.single) }

// series reads parts with a separator between them. One part with the decisive verdict settles all.
func (p *ruleParser) series(separator string, decisive truth, part func() (test, error)) (test, error) {
	var parts []test
	for more := true; more; more = p.accept(separator) {
		next, err := part()
		if err != nil {
			return nil, err
		}
		parts = append(parts, next)
	}
	return func(row int) truth {
		verdict := no
		for _, t := range parts {
			verdict = max(verdict, decisive*t(row))
		}
		return decisive * verdict
	}, nil
}

func (p *ruleParser) single() (test, error) {
	defer func() { p.depth-- }()
	switch p.depth++; {
	case p.depth > deepestRule:
		return nil, problem.New("the rule is nested too deeply").For("keep").Fix("Split it into several steps.")
	case p.accept("not"):
		inner, err := p.single()
		return inner.negated(), err
	case p.accept("("):
		return p.closed(p.either())
	}
	name, err := p.word("a column")
	if err != nil {
		return nil, err
	}
	column, err := p.table.Column(name.text, "keep")
	if err != nil {
		return nil, err
	}
	is := p.accept("is")
	negated := p.accept("not")
	t, err := p.condition(column, is)
	if negated {
		t = t.negated()
	}
	return t, err
}

func (p *ruleParser) closed(inner test, err error) (test, error) {
	if err == nil && !p.accept(")") {
		return nil, p.expected("a closing bracket")
	}
	return inner, err
}

// condition reads what follows a column's name and any "is" or "not".
func (p *ruleParser) condition(c *frame.Column, afterIs bool) (test, error) {
	against := func(operator string) (test, error) {
		value, err := p.word("a value")
		if err != nil {
			return nil, err
		}
		return p.comparison(c, operator, value)
	}
	switch {
	case p.accept("in"):
		if !p.accept("(") {
			return nil, p.expected("a list in brackets")
		}
		return p.closed(p.series(",", yes, func() (test, error) { return against("=") }))
	case p.accept("between"):
		low, err := against(">=")
		if err != nil {
			return nil, err
		}
		if !p.accept("and") {
			return nil, p.expected("“and”")
		}
		high, err := against("<=")
		return func(row int) truth { return min(low(row), high(row)) }, err
	case p.accept("contains"):
		value, err := p.word("a value")
		part := strings.ToLower(value.text)
		return textTest(c, func(cell string) bool { return strings.Contains(strings.ToLower(cell), part) }), err
	case afterIs && len(p.rest) > 0 && findLevel([]string{"missing", "null", "empty", "NA"}, p.rest[0].text) >= 0:
		p.rest = p.rest[1:]
		return func(row int) truth { return truthOf(c.IsMissing(row)) }, nil
	case afterIs:
		return against("=")
	}
	for operator := range orders {
		if p.accept(operator) {
			return against(operator)
		}
	}
	return nil, p.expected("a comparison such as = or <")
}
