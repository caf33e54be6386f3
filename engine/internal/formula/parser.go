package formula

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/internal/base/lazy"
)

// longest bounds a formula's bytes, and so the depth of its brackets.
const longest = 2000

// parser reads a formula by recursive descent. A power binds before a minus sign, and from the right.
type parser struct {
	table      *frame.Frame
	text, flag string
	rest       string
	// columns are the values of those that the formula uses.
	columns     [][]float64
	names       []string
	firstColumn string
}

func (p *parser) whole() (term, error) {
	if len(p.text) > longest {
		return nil, problem.New("the formula is too long").For(p.flag).Fix("Work it out in several columns.")
	}
	p.rest = p.text
	value, err := p.sum()
	if err == nil && strings.TrimSpace(p.rest) != "" {
		return nil, p.expected("+, -, *, / or ^")
	}
	return value, err
}

func (p *parser) expected(what string) error {
	place := "at its end"
	if rest := strings.TrimSpace(p.rest); rest != "" {
		place = "before " + strconv.Quote(rest)
	}
	return problem.New("the formula %q needs %s %s", p.text, what, place).For(p.flag).
		Fix("Write it like pi * (dbh / 200)^2, with a point in decimals. Put a name that has spaces in square brackets.")
}

// take consumes the first of the signs that comes next, if any does.
func (p *parser) take(signs ...string) bool {
	p.rest = strings.TrimSpace(p.rest)
	for _, sign := range signs {
		if rest, found := strings.CutPrefix(p.rest, sign); found {
			p.rest = rest
			return true
		}
	}
	return false
}

func (p *parser) sum() (term, error) {
	left, err := p.product()
	for err == nil {
		var operator func(a, b float64) float64
		switch {
		case p.take("+"):
			operator = func(a, b float64) float64 { return a + b }
		case p.take("-", "−"):
			operator = func(a, b float64) float64 { return a - b }
		default:
			return left, nil
		}
		var right term
		right, err = p.product()
		left = combine(operator, left, right)
	}
	return nil, err
}

func (p *parser) product() (term, error) {
	left, err := p.signed()
	for err == nil {
		var operator func(a, b float64) float64
		switch {
		case p.take("*", "×"):
			operator = func(a, b float64) float64 { return a * b }
		case p.take("/"):
			operator = func(a, b float64) float64 { return a / b }
		default:
			return left, nil
		}
		var right term
		right, err = p.signed()
		left = combine(operator, left, right)
	}
	return nil, err
}

func (p *parser) signed() (term, error) {
	if p.take("-", "−") {
		value, err := p.signed()
		return func(row int) float64 { return -value(row) }, err
	}
	base, err := p.operand()
	if err != nil || !p.take("^", "**") {
		return base, err
	}
	exponent, err := p.signed()
	return combine(math.Pow, base, exponent), err
}

var number = lazy.Regexp(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)

func (p *parser) operand() (term, error) {
	if p.take("(") {
		value, err := p.sum()
		if err == nil && !p.take(")") {
			return nil, p.expected("a closing bracket")
		}
		return value, err
	}
	if p.take("[") {
		return p.bracketedColumn()
	}
	if digits := number().FindString(p.rest); digits != "" {
		p.rest = p.rest[len(digits):]
		value, _ := strconv.ParseFloat(digits, 64) // One out of range is infinite, which Apply refuses.
		return func(int) float64 { return value }, nil
	}
	inName := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || r == '.' }
	after := strings.TrimLeftFunc(p.rest, inName)
	name := strings.TrimSuffix(p.rest, after)
	p.rest = after
	switch {
	case name == "":
		return nil, p.expected("a number or a column")
	case p.take("("):
		return p.function(strings.ToLower(name))
	case name == "π" || strings.EqualFold(name, "pi") && !p.hasColumn(name):
		return func(int) float64 { return math.Pi }, nil
	}
	return p.column(name)
}

// hasColumn goes by exact case, so that a column "PI" does not take the place of pi.
func (p *parser) hasColumn(name string) bool {
	column := p.table.Find(name)
	return column != nil && column.Name == name
}

// bracketedColumn allows for a name that has square brackets of its own, as "TP [mg/L]" has.
func (p *parser) bracketedColumn() (term, error) {
	depth := 1
	for at, r := range p.rest {
		switch r {
		case '[':
			depth++
		case ']':
			depth--
		}
		if depth == 0 {
			name := p.rest[:at]
			p.rest = p.rest[at+1:]
			return p.column(name)
		}
	}
	p.rest = ""
	return nil, p.expected("a closing square bracket")
}

func (p *parser) function(name string) (term, error) {
	var args []term
	for more := true; more; more = p.take(",", ";") {
		arg, err := p.sum()
		if err != nil {
			return nil, err
		}
		args = append(args, arg)
	}
	if !p.take(")") {
		return nil, p.expected("a closing bracket")
	}
	return p.call(name, args)
}
