// Package charset turns the bytes of a text into UTF-8.
package charset

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/formats/intake"
)

// Charset is an encoding: a code page, UTF-16 in one byte order, or else UTF-8.
type Charset struct {
	name  string
	page  *charmap.Charmap
	order binary.ByteOrder
	// asian marks a code page of several bytes to a character, named as the WHATWG Encoding Standard does.
	asian bool
}

var (
	utf8Text = Charset{name: "utf-8"}
	utf16LE  = Charset{name: "utf-16le", order: binary.LittleEndian}
	utf16BE  = Charset{name: "utf-16be", order: binary.BigEndian}
	western  = Charset{name: "windows-1252", page: charmap.Windows1252}

	known = []Charset{
		utf8Text, utf16LE, utf16BE, western,
		{name: "windows-1250", page: charmap.Windows1250}, {name: "windows-1251", page: charmap.Windows1251},
		{name: "windows-1253", page: charmap.Windows1253}, {name: "windows-1254", page: charmap.Windows1254},
		{name: "windows-1255", page: charmap.Windows1255}, {name: "windows-1256", page: charmap.Windows1256},
		{name: "windows-1257", page: charmap.Windows1257}, {name: "windows-1258", page: charmap.Windows1258},
		{name: "windows-874", page: charmap.Windows874}, {name: "macintosh", page: charmap.Macintosh},
		{name: "iso-8859-2", page: charmap.ISO8859_2}, {name: "iso-8859-5", page: charmap.ISO8859_5},
		{name: "iso-8859-7", page: charmap.ISO8859_7}, {name: "iso-8859-9", page: charmap.ISO8859_9},
		{name: "iso-8859-15", page: charmap.ISO8859_15}, {name: "koi8-r", page: charmap.KOI8R},
		{name: "cp437", page: charmap.CodePage437}, {name: "cp850", page: charmap.CodePage850},
		{name: "cp852", page: charmap.CodePage852}, {name: "cp865", page: charmap.CodePage865},
		{name: "cp866", page: charmap.CodePage866},
		{name: "shift_jis", asian: true}, {name: "euc-jp", asian: true}, {name: "gb18030", asian: true},
		{name: "big5", asian: true}, {name: "euc-kr", asian: true},
	}
	aliases = map[string]string{
		"65001": "utf8", "ascii": "utf8", "usascii": "utf8", "utf16": "utf16le", "macroman": "macintosh", "10000": "macintosh",
		"": "1252", "latin1": "1252", "88591": "1252", "28591": "1252", "latin2": "88592", "latin9": "885915",
		"932": "shiftjis", "sjis": "shiftjis", "31j": "shiftjis", "ms932": "shiftjis", "mskanji": "shiftjis", "xsjis": "shiftjis",
		"20932": "eucjp", "51932": "eucjp", "936": "gb18030", "54936": "gb18030", "gbk": "gb18030", "gb2312": "gb18030", "euccn": "gb18030",
		"950": "big5", "big5hkscs": "big5", "949": "euckr", "51949": "euckr", "uhc": "euckr", "ksc56011987": "euckr",
	}
)

// key reduces "ISO-8859-2", "ANSI 1252" and "cp1252" to "88592" and "1252".
func key(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
	for _, prefix := range []string{"windows", "win", "ansi", "oem", "ibm", "iso", "cp"} {
		name = strings.TrimPrefix(name, prefix)
	}
	if alias, ok := aliases[name]; ok {
		return alias
	}
	return name
}

func lookup(name string) (Charset, bool) {
	for _, c := range known {
		if key(c.name) == key(name) {
			return c, true
		}
	}
	return Charset{}, false
}

// Names lists the encodings that can be read.
func Names() []string {
	names := make([]string, len(known))
	for i, c := range known {
		names[i] = c.name
	}
	return names
}

// Decode returns a whole file as UTF-8. declared is the encoding that the file names, or "".
func Decode(data []byte, declared string, job *intake.Job) (string, error) {
	c, size := marked(data)
	data = data[size:]
	if c.name == "" || (size == 0 && job.Encoding != "") {
		var err error
		if c, err = Choose(data, cmp.Or(declared, job.CodePage), job); err != nil {
			return "", err
		}
	} else {
		job.Note("encoding", c.name, "The text is "+strings.ToUpper(c.name)+".")
	}
	return strings.TrimLeft(c.Text(data), "\ufeff"), nil
}

// Unicode decodes a file that a program wrote as UTF-8 or UTF-16.
func Unicode(data []byte) string {
	c, size := marked(data)
	return c.Text(data[size:])
}

// marked returns the Unicode encoding that shows in a file's first bytes, and the length of its
// byte-order mark. Without one, UTF-16 shows as a zero in every other byte.
func marked(data []byte) (c Charset, size int) {
	switch {
	case bytes.HasPrefix(data, []byte("\xef\xbb\xbf")):
		return utf8Text, 3
	case bytes.HasPrefix(data, []byte("\xff\xfe")):
		return utf16LE, 2
	case bytes.HasPrefix(data, []byte("\xfe\xff")):
		return utf16BE, 2
	}
	var zeros [2]int
	head := data[:min(len(data), 400)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(head)/4 && zeros[0] == 0:
		return utf16LE, 0
	case zeros[0] > len(head)/4 && zeros[1] == 0:
		return utf16BE, 0
	}
	return Charset{}, 0
}

// Choose picks the encoding of text with no byte-order mark: the user's, else UTF-8 if the bytes are
// valid as that (other text almost never is), else the declared one, else Windows-1252.
func Choose(text []byte, declared string, job *intake.Job) (Charset, error) {
	if job.Encoding != "" {
		c, ok := lookup(job.Encoding)
		if !ok {
			return c, problem.New("the encoding %q cannot be read", job.Encoding).For("encoding", Names()...).
				Fix("Choose another, or save the file as UTF-8.")
		}
		if c == utf8Text && !utf8.Valid(text) {
			job.Say(say.Warning("not-all-utf8", "The text is not all UTF-8: the rest was read as Windows-1252.%> Check "+
				"the accents, or change the encoding%s.", say.Setting("encoding")))
		}
		return c, nil
	}
	if utf8.Valid(text) {
		return utf8Text, nil
	}
	c, ok := lookup(declared)
	if declared != "" && ok && (c.page != nil || c.asian) {
		job.Note("encoding", c.name, "The file says that its text is "+c.name+".")
		return c, nil
	}
	return guess(text, declared, ok, job), nil
}

func guess(text []byte, declared string, readable bool, job *intake.Job) Charset {
	c, word := western, firstForeignWord(text)
	if mostlyUTF8(text) {
		c = utf8Text
	}
	shown := intake.Excerpt(c.Text(word))
	job.Note("encoding", c.name, "The text was read as "+c.name+", which gives "+shown+".")
	switch {
	case !readable:
		job.Say(say.Warning("encoding-unreadable", "The file's encoding, %s, cannot be read, so text such as %s is "+
			"garbled. Numbers and shapes are right. To mend the text, export the file again as UTF-8 from the "+
			"program that made it.", intake.Quote(declared), say.Text(shown)))
	case c == utf8Text:
		job.Say(say.Warning("encodings-mixed",
			"The text mixes UTF-8 with another encoding, which was read as Windows-1252.%> Check %s.", say.Text(shown)))
	case !looksWestern(word):
		names, readings := asianReadings(text, word)
		job.Say(say.Warning("encoding-guessed", "The file does not name its encoding. Read as Windows-1252 it gives "+
			"%s%s.%> If that is wrong, choose the encoding%s.", say.Text(shown), say.Text(readings),
			say.Choice("encoding", append(names, western.name)...)))
	}
	return c
}

// asianReadings lists the Asian code pages in which a text is valid, and what each makes of a word.
func asianReadings(text, word []byte) (names []string, readings string) {
	const enough = 1 << 16
	for _, c := range known {
		if c.asian && !strings.Contains(strings.TrimSuffix(c.Text(text[:min(len(text), enough)]), "\ufffd"), "\ufffd") {
			names, readings = append(names, c.name), readings+", as "+strings.ToUpper(c.name)+" "+intake.Excerpt(c.Text(word))
		}
	}
	return names, readings
}

// firstForeignWord returns the word around the first byte that is not UTF-8.
func firstForeignWord(text []byte) []byte {
	start := 0
	for start < len(text) {
		r, size := utf8.DecodeRune(text[start:])
		if r == utf8.RuneError && size == 1 {
			break
		}
		start += size
	}
	inWord := func(b byte) bool { return b >= utf8.RuneSelf || unicode.IsLetter(rune(b)) }
	end := start
	for start > 0 && inWord(text[start-1]) {
		start--
	}
	for end < len(text) && inWord(text[end]) {
		end++
	}
	return text[start:end]
}

// looksWestern accepts words with an occasional accented letter or a sign that field data uses.
func looksWestern(word []byte) bool {
	run := 0
	for _, b := range word {
		if b < utf8.RuneSelf {
			run = 0
			continue
		}
		sign := strings.ContainsRune("°µ²³±\u00a0’–€", charmap.Windows1252.DecodeByte(b)) && len(word) <= 3
		if run++; run > 2 || (b < 0xc0 && !sign) {
			return false
		}
	}
	return true
}

func mostlyUTF8(text []byte) bool {
	balance := 0
	for at := 0; at < len(text); {
		r, size := utf8.DecodeRune(text[at:])
		if size > 1 {
			balance++
		} else if r == utf8.RuneError {
			balance--
		}
		at += size
	}
	return balance >= 0
}

// Text decodes bytes. In UTF-8, a stray byte is read as Windows-1252.
func (c Charset) Text(data []byte) string {
	if c.order != nil {
		return c.wideText(data)
	}
	if c.asian && bytes.ContainsFunc(data, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return decodeAsian(c.name, data)
	}
	if c.page == nil && utf8.Valid(data) {
		return string(data)
	}
	var out strings.Builder
	out.Grow(len(data))
	for at := 0; at < len(data); {
		r, size := utf8.DecodeRune(data[at:])
		if c.page != nil {
			r, size = c.page.DecodeByte(data[at]), 1
		} else if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[at])
		}
		out.WriteRune(r)
		at += size
	}
	return out.String()
}

func (c Charset) wideText(data []byte) string {
	var out strings.Builder
	out.Grow(len(data) / 2)
	for at := 0; at+1 < len(data); at += 2 {
		r := rune(c.order.Uint16(data[at:]))
		if utf16.IsSurrogate(r) && at+3 < len(data) {
			if pair := utf16.DecodeRune(r, rune(c.order.Uint16(data[at+2:]))); pair != utf8.RuneError {
				r, at = pair, at+2
			}
		}
		out.WriteRune(r)
	}
	return out.String()
}
