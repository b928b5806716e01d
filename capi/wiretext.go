package main

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A wireText is a string that keeps its bytes in JSON even if they are not UTF-8, as in a file name from an old disk.
// Such a byte travels as the lone surrogate U+DC00 plus its value, which is how Python spells it too.
type wireText string

func (t wireText) MarshalJSON() ([]byte, error) {
	if utf8.ValidString(string(t)) {
		return json.Marshal(string(t))
	}
	quoted := []byte{'"'}
	for rest := string(t); rest != ""; {
		character, size := utf8.DecodeRuneInString(rest)
		switch {
		case character == utf8.RuneError && size == 1:
			quoted = fmt.Appendf(quoted, `\udc%02x`, rest[0])
		case character < ' ' || character == '"' || character == '\\':
			quoted = fmt.Appendf(quoted, `\u%04x`, character)
		default:
			quoted = append(quoted, rest[:size]...)
		}
		rest = rest[size:]
	}
	return append(quoted, '"'), nil
}

// escapePattern matches one escape of JSON: a pair of surrogates, or a lone one that stands for a byte, whose two
// digits it captures, or the start of any other.
var escapePattern = regexp.MustCompile(`(?i)\\ud[89ab]..\\ud[c-f]..|\\udc([89a-f].)|\\.`)

func (t *wireText) UnmarshalJSON(data []byte) error {
	err := json.Unmarshal(data, (*string)(t))
	// So far an escaped byte has become the replacement character, which most texts do not hold.
	if err != nil || !strings.Contains(string(*t), string(utf8.RuneError)) {
		return err
	}
	// The text is decoded again in the pieces that lie between its escaped bytes.
	body := string(data[1 : len(data)-1])
	var text []byte
	start := 0
	for _, match := range escapePattern.FindAllStringSubmatchIndex(body, -1) {
		if match[2] < 0 {
			continue
		}
		value, _ := strconv.ParseUint(body[match[2]:match[3]], 16, 8) // JSON has been checked to have digits here.
		text = append(text, unescape(body[start:match[0]])...)
		text = append(text, byte(value))
		start = match[1]
	}
	if start > 0 {
		*t = wireText(append(text, unescape(body[start:])...))
	}
	return nil
}

// unescape decodes a piece of a valid JSON string.
func unescape(piece string) (text string) {
	_ = json.Unmarshal([]byte(`"`+piece+`"`), &text)
	return text
}

// wireTextsOf never returns nil, which JSON would spell as null.
func wireTextsOf(texts []string) []wireText {
	wire := make([]wireText, len(texts))
	for i, text := range texts {
		wire[i] = wireText(text)
	}
	return wire
}

func stringsOf(wire []wireText) (texts []string) {
	for _, text := range wire {
		texts = append(texts, string(text))
	}
	return texts
}
