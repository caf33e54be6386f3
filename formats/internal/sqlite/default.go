package sqlite

import (
	"math"
	"strconv"
	"strings"
)

// defaultValue reads what follows DEFAULT, as a column of the declared type stores it. It reports
// computed for an expression that is more than a signed constant.
func defaultValue(tokens []token, declared string) (v Value, computed bool) {
	v, rest, ok := constant(tokens)
	if !ok || (len(rest) > 0 && rest[0].is("(")) {
		return Value{}, true
	}
	return withAffinity(v, declared), false
}

func constant(tokens []token) (v Value, rest []token, ok bool) {
	if len(tokens) == 0 {
		return v, nil, false
	}
	switch first, rest := tokens[0], tokens[1:]; {
	case first.quoted:
		return Value{Class: Text, Bytes: []byte(first.text)}, rest, true
	case first.is("("):
		v, more, ok := constant(first.inside)
		return v, rest, ok && len(more) == 0
	case first.is("+", "-") && len(rest) > 0 && !rest[0].is("+", "-"):
		if v, rest, ok = constant(rest); first.is("+") || v.Class == Null {
			return v, rest, ok
		}
		v, isNumber := number(strings.TrimPrefix("-"+v.String(), "--"))
		return v, rest, ok && isNumber
	case first.is("NULL"):
		return v, rest, true
	case first.is("TRUE"):
		return Value{Class: Integer, Int: 1}, rest, true
	case first.is("FALSE"):
		return Value{Class: Integer}, rest, true
	case first.is("X") && len(rest) > 0 && rest[0].quoted:
		return Value{Class: Blob}, rest[1:], true
	case first.is("CURRENT_TIME", "CURRENT_DATE", "CURRENT_TIMESTAMP") || wordEnd(first.text) == 0:
		return v, rest, false
	default:
		if hex, isHex := strings.CutPrefix(strings.ToLower(first.text), "0x"); isHex {
			bits, err := strconv.ParseUint(hex, 16, 64)
			return Value{Class: Integer, Int: int64(bits)}, rest, err == nil
		}
		if v, ok = number(first.text); !ok {
			v = Value{Class: Text, Bytes: []byte(first.text)} // A bare word is text.
		}
		return v, rest, true
	}
}

func number(text string) (Value, bool) {
	if whole, err := strconv.ParseInt(text, 10, 64); err == nil {
		return Value{Class: Integer, Int: whole}, true
	}
	v, err := strconv.ParseFloat(text, 64)
	if err == nil && v == math.Trunc(v) && math.Abs(v) < 1<<53 {
		return Value{Class: Integer, Int: int64(v)}, true
	}
	return Value{Class: Real, Int: int64(math.Float64bits(v))}, err == nil && strings.Trim(text, "0123456789+-.eE") == ""
}

// withAffinity follows section 3.1 of "Datatypes In SQLite".
func withAffinity(v Value, declared string) Value {
	has := func(part string) bool { return strings.Contains(declared, part) }
	switch {
	case !has("INT") && (has("CHAR") || has("CLOB") || has("TEXT")):
		if v.Class == Integer || v.Class == Real {
			return Value{Class: Text, Bytes: []byte(v.String())}
		}
	case v.Class == Text && declared != "" && (has("INT") || !has("BLOB")):
		if numeric, ok := number(strings.TrimSpace(v.String())); ok {
			return numeric
		}
	}
	return v
}
