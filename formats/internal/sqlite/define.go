package sqlite

import (
	"slices"
	"strings"

	"quadrat/formats/intake"
)

// token is a word, a quoted name or text, or one mark of punctuation.
type token struct {
	text   string
	quoted bool
	// inside holds the tokens between a pair of brackets, which count as one "(".
	inside []token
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
			_, sql, _ = strings.Cut(sql[2:], "*/")
		case strings.Contains("\"'`[", sql[:1]):
			return quotedToken(sql)
		default:
			end := wordEnd(sql)
			return token{text: sql[:max(end, 1)]}, sql[max(end, 1):]
		}
	}
}

// wordEnd is the length of the name, keyword or number that a text begins with.
func wordEnd(sql string) int {
	numeral := sql[0] == '.' || (sql[0]-'0' <= 9 && !strings.HasPrefix(sql, "0x"))
	for end := range len(sql) {
		b := sql[end]
		inName := b >= 0x80 || b == '_' || b == '$' || b-'0' <= 9 || (b|0x20)-'a' < 26
		if !inName && (!numeral || (b != '.' && ((b != '+' && b != '-') || sql[end-1]|0x20 != 'e'))) {
			return end
		}
	}
	return len(sql)
}

func quotedToken(sql string) (t token, rest string) {
	closing := strings.Replace(sql[:1], "[", "]", 1)
	var parts []string
	for rest = sql; len(parts) == 0 || strings.HasPrefix(rest, closing); {
		var part string
		part, rest, _ = strings.Cut(rest[1:], closing)
		parts = append(parts, part)
	}
	return token{text: strings.Join(parts, closing), quoted: true}, rest
}

// tokenize reads up to the bracket that closes the current one.
func tokenize(sql string, depth int) (tokens []token, rest string) {
	for sql != "" && depth < int(intake.Nesting) {
		var next token
		if next, sql = nextToken(sql); next.is(")", "") {
			return tokens, sql
		} else if next.is("(") {
			next.inside, sql = tokenize(sql, depth+1)
		}
		tokens = append(tokens, next)
	}
	return tokens, ""
}

func find(tokens []token, words ...string) int {
	return slices.IndexFunc(tokens, func(t token) bool { return t.is(words...) })
}

// define reads the columns from a CREATE TABLE statement. It reports false for a table without
// row IDs, which is stored another way.
func (t *Table) define(sql string) bool {
	statement, _ := tokenize(sql, 0)
	at := find(statement, "(")
	if at < 0 || find(statement[at:], "WITHOUT") >= 0 {
		return false
	}
	for rest := append(statement[at].inside, token{text: ","}); len(rest) > 0; {
		end := find(rest, ",")
		switch clause := rest[:end]; {
		case end == 0:
		case clause[0].is("CONSTRAINT", "PRIMARY", "UNIQUE", "CHECK", "FOREIGN"):
			t.addConstraint(clause)
		default:
			t.addColumn(clause[0].text, clause[1:])
		}
		rest = rest[end+1:]
	}
	return true
}

// after is the n-th token after the first keyword, or an empty one.
func after(tokens []token, keyword string, n int) token {
	if at := find(tokens, keyword); at >= 0 && at+n < len(tokens) {
		return tokens[at+n]
	}
	return token{}
}

func (t *Table) addConstraint(clause []token) {
	if key := after(clause, "PRIMARY", 2).inside; len(key) > 0 && find(key, ",") < 0 {
		t.setKey(t.Index(key[0].text))
	}
}

func (t *Table) addColumn(name string, clause []token) {
	// GENERATED ALWAYS is optional, and so is VIRTUAL. Only a stored result has a place in a record.
	if after(clause, "AS", 1).is("(") && !after(clause, "AS", 2).is("STORED") {
		t.Computed = append(t.Computed, name)
		return
	}
	c := Column{Name: name}
	for _, word := range clause {
		if word.is("CONSTRAINT", "PRIMARY", "NOT", "NULL", "UNIQUE", "CHECK", "DEFAULT", "COLLATE", "REFERENCES", "GENERATED", "AS") {
			break
		}
		c.declared = strings.TrimSpace(c.declared + " " + strings.ToUpper(word.text))
	}
	c.Type, _, _ = strings.Cut(c.declared, " ")
	for k, word := range clause {
		// A foreign key may say ON DELETE SET DEFAULT.
		if word.is("DEFAULT") && (k == 0 || !clause[k-1].is("SET")) {
			c.fallback, c.computedFallback = defaultValue(clause[k+1:], c.declared)
		}
	}
	// By a quirk that SQLite keeps, PRIMARY KEY DESC here does not stand for the row ID.
	if t.Columns = append(t.Columns, c); find(clause, "PRIMARY") >= 0 && !after(clause, "PRIMARY", 2).is("DESC") {
		t.setKey(len(t.Columns) - 1)
	}
}

func (t *Table) setKey(column int) {
	if column >= 0 && t.Columns[column].declared == "INTEGER" {
		t.key = column
	}
}
