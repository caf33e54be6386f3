package sqlite

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// token is a word, a quoted name or text, or one mark of punctuation.
type token struct {
	text   string
	quoted bool
}

func (t token) is(words ...string) bool {
	return !t.quoted && slices.ContainsFunc(words, func(word string) bool { return strings.EqualFold(word, t.text) })
}

func nextToken(sql string) (t token, rest string) {
	for {
		sql = strings.TrimSpace(sql)
		switch {
		case sql == "":
			return t, ""
		case strings.HasPrefix(sql, "--"):
			_, sql, _ = strings.Cut(sql, "\n")
		case strings.HasPrefix(sql, "/*"):
			_, sql, _ = strings.Cut(sql, "*/")
		case strings.Contains("\"'`[", sql[:1]):
			return quotedToken(sql)
		default:
			end := strings.IndexAny(sql, " \t\r\n(),\"'`[")
			if end < 0 {
				end = len(sql)
			}
			return token{text: sql[:max(end, 1)]}, sql[max(end, 1):]
		}
	}
}

func quotedToken(sql string) (t token, rest string) {
	closing := strings.Replace(sql[:1], "[", "]", 1)
	var parts []string
	for rest = sql; len(parts) == 0 || strings.HasPrefix(rest, closing); {
		var part string
		part, rest, _ = strings.Cut(rest[1:], closing)
		parts = append(parts, part)
	}
	return token{strings.Join(parts, closing), true}, rest
}

// define reads the columns from a CREATE TABLE statement. It reports false for a table without
// row IDs, which is stored another way.
func (t *Table) define(sql string) bool {
	var clause []token
	depth := 0
	for sql != "" {
		var next token
		switch next, sql = nextToken(sql); {
		case next.is("("):
			depth++
		case next.is(")") && depth > 1:
			depth--
		case next.is(",", ")") && depth == 1:
			t.addClause(clause)
			if clause = clause[:0]; next.is(")") {
				return !strings.Contains(strings.ToUpper(sql), "ROWID")
			}
		case depth > 0:
			clause = append(clause, next)
		}
	}
	return false
}

func (t *Table) addClause(clause []token) {
	if len(clause) == 0 {
		return
	}
	primary := slices.IndexFunc(clause, func(t token) bool { return t.is("PRIMARY") })
	if clause[0].is("CONSTRAINT", "PRIMARY", "UNIQUE", "CHECK", "FOREIGN") {
		if primary >= 0 && (len(clause) == primary+3 || (len(clause) == primary+4 && clause[primary+3].is("AUTOINCREMENT", "ASC"))) {
			t.setKey(t.Index(clause[primary+2].text))
		}
		return
	}
	// A generated column takes no place in a record unless it is stored.
	if slices.ContainsFunc(clause[1:], func(t token) bool { return t.is("GENERATED") }) && !clause[len(clause)-1].is("STORED") {
		return
	}
	c := Column{Name: clause[0].text}
	if len(clause) > 1 {
		c.Type = strings.ToUpper(clause[1].text)
	}
	if at := slices.IndexFunc(clause, func(t token) bool { return t.is("DEFAULT") }); at > 0 && at+1 < len(clause) {
		c.fallback = literal(clause[at+1])
	}
	if t.Columns = append(t.Columns, c); primary > 0 {
		t.setKey(len(t.Columns) - 1)
	}
}

func (t *Table) setKey(column int) {
	if column >= 0 && t.Columns[column].Type == "INTEGER" {
		t.key = column
	}
}

func literal(t token) Value {
	if t.quoted {
		return Value{Class: Text, Bytes: []byte(t.text)}
	}
	if v, err := strconv.ParseFloat(t.text, 64); err == nil {
		return Value{Class: Real, Int: int64(math.Float64bits(v))}
	}
	return Value{}
}
