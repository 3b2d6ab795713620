package manifest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
)

// Limits on one file. Each YAML node takes at least one of the marks, and far more memory than its text.
const (
	maxFileBytes = 8 << 20
	maxMarks     = 600_000
	marks        = "\n,:[{?-"
)

// plain undoes what editors and web pages do to a text. Of YAML's line ends it leaves one, so that we count lines as YAML does.
var plain = strings.NewReplacer(
	"\r\n", "\n", "\r", "\n", "\u0085", "\n", "\u2028", "\n", "\u2029", "\n",
	"\uFEFF", "", "\u00A0", " ", "\u2007", " ", "\u202F", " ",
)

// readText decodes a file from UTF-8 or UTF-16.
func readText(file io.Reader) (string, error) {
	// UTF-16 takes up to twice the bytes, after a mark of two. One more shows that the file is too large.
	const mostRead = 2*maxFileBytes + 2 + 1
	raw, err := io.ReadAll(io.LimitReader(file, mostRead))
	if err != nil {
		return "", err
	}
	switch start := raw[:min(len(raw), 2)]; {
	case string(start) == "\xFF\xFE" || bytes.IndexByte(start, 0) == 1:
		raw, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Bytes(raw)
	case string(start) == "\xFE\xFF" || bytes.IndexByte(start, 0) == 0:
		raw, _ = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Bytes(raw)
	}
	if len(raw) > maxFileBytes {
		return "", fmt.Errorf("the file is larger than the limit of %d MiB; split it", maxFileBytes>>20)
	}
	text := plain.Replace(string(raw))
	count := 0
	for _, mark := range marks {
		count += strings.Count(text, string(mark))
	}
	if count > maxMarks {
		return "", fmt.Errorf("the file has more than the limit of %d lines and punctuation marks; split it", maxMarks)
	}
	for i, line := range strings.Split(text, "\n") {
		if !utf8.ValidString(line) {
			return "", fmt.Errorf("line %d: the text is not UTF-8; save the file as UTF-8", i+1)
		}
	}
	return text, nil
}

// document is one YAML document, with the number of the file's lines before it.
type document struct {
	text   string
	offset int
}

// documents splits a file as kubectl does, so that a fault in one document leaves the others readable.
func documents(text string) iter.Seq[document] {
	return func(yield func(document) bool) {
		start := 0
		end := 0
		offset := 0
		lines := 0
		startsAsJSON := strings.HasPrefix(strings.TrimSpace(text), "{")
		for stream := json.NewDecoder(strings.NewReader(text)); startsAsJSON && stream.Decode(new(json.RawMessage)) == nil; {
			end = int(stream.InputOffset())
			if !yield(document{asYAML(text[start:end]), offset}) {
				return
			}
			offset += strings.Count(text[start:end], "\n")
			start = end
		}
		text = text[start:]
		start = 0
		end = 0
		lines = offset
		for line := range strings.Lines(text) {
			lines++
			if rest, marked := strings.CutPrefix(line, "---"); marked && (strings.TrimSpace(rest) == "" || strings.TrimSpace(rest)[0] == '#') {
				if end > start && !yield(document{text[start:end], offset}) {
					return
				}
				start = end + len(line)
				offset = lines
			}
			end += len(line)
		}
		yield(document{text[start:], offset})
	}
}

var jsonEscape = regexp.MustCompile(`(?i)\\ud[89ab]..\\ud[c-f]..|\\.`)

// asYAML respells the two escapes of JSON that the YAML reader lacks: a pair of surrogates, and a slash.
func asYAML(jsonText string) string {
	return jsonEscape.ReplaceAllStringFunc(jsonText, func(escape string) string {
		var character string
		if escape == `\/` || len(escape) > len(`\n`) {
			_ = json.Unmarshal([]byte(`"`+escape+`"`), &character) // the whole text is valid JSON
		}
		return cmp.Or(character, escape)
	})
}
