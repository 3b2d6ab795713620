package sdp

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strconv"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// maxLineBytes leaves room for an objective of maxFileCount numbers on one line.
const maxLineBytes = 1 << 27

// commentMarks start a comment that runs to the end of the line. SDPA's own are the first two.
const commentMarks = `"*#%`

var separators = [256]bool{' ': true, '\t': true, '\f': true, ',': true, '(': true, ')': true, '{': true, '}': true, '=': true}

// invisibles are what editors and web pages leave in a text: byte-order marks, fixed spaces and DOS's end of file.
var invisibles = strings.NewReplacer("\uFEFF", "", "\u200B", "", "\x1A", "", "\u00A0", " ", "\u2007", " ", "\u202F", " ")

// scanner cuts an SDPA file into lines and words.
type scanner struct {
	lines *bufio.Scanner
	line  int
	rest  string // what is unread of the current line
}

// newScanner reads UTF-8, or UTF-16 after a byte-order mark.
func newScanner(r io.Reader) scanner {
	lines := bufio.NewScanner(transform.NewReader(r, unicode.BOMOverride(encoding.Nop.NewDecoder())))
	lines.Buffer(nil, maxLineBytes)
	lines.Split(splitLines)
	return scanner{lines: lines}
}

// splitLines is bufio.ScanLines, except that a lone carriage return ends a line too.
func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	if end >= 0 && end+1 < len(data) && data[end] == '\r' && data[end+1] != '\n' {
		return end + 1, data[:end], nil
	}
	return bufio.ScanLines(data, atEOF)
}

// nextLine moves to the next line that is neither blank nor a comment.
func (s *scanner) nextLine() bool {
	for s.lines.Scan() {
		s.line++
		s.rest = s.lines.Text()
		if strings.ContainsFunc(s.rest, func(r rune) bool { return r < ' ' || r > '~' }) {
			s.rest = invisibles.Replace(s.rest)
		}
		if s.more() {
			return true
		}
	}
	s.rest = ""
	return false
}

// more reports whether the current line has another word before any comment.
func (s *scanner) more() bool {
	for s.rest != "" && separators[s.rest[0]] {
		s.rest = s.rest[1:]
	}
	return s.rest != "" && strings.IndexByte(commentMarks, s.rest[0]) < 0
}

// word takes the next word of the current line, which is empty at its end.
func (s *scanner) word() string {
	if !s.more() {
		return ""
	}
	end := 0
	for end < len(s.rest) && !separators[s.rest[end]] && s.rest[end] != '"' {
		end++
	}
	word := s.rest[:end]
	s.rest = s.rest[end:]
	return word
}

func parseInteger(word, what string, low, high int) (int, error) {
	value, err := strconv.Atoi(word)
	if err != nil {
		return 0, unexpected(word, what)
	}
	if value < low || value > high {
		return 0, fmt.Errorf("%s is %d, outside %d to %d", what, value, low, high)
	}
	return value, nil
}

var fortranExponent = strings.NewReplacer("D", "e", "d", "e")

func parseNumber(word, what string) (float64, error) {
	value, err := strconv.ParseFloat(word, 64)
	if err != nil {
		value, err = strconv.ParseFloat(fortranExponent.Replace(word), 64)
	}
	if err != nil || !finite(value) {
		return 0, unexpected(word, what)
	}
	return value, nil
}

func isNumber(word string) bool {
	_, err := parseNumber(word, "")
	return err == nil
}

func unexpected(word, what string) error {
	const gzipMagic = "\x1F\x8B"
	switch {
	case word == "":
		return fmt.Errorf("%s is missing", what)
	case strings.HasPrefix(word, gzipMagic):
		return fmt.Errorf("%s is missing: the file is compressed, so unpack it with gunzip", what)
	case strings.ContainsRune(word, 0):
		return fmt.Errorf("%s is missing: the file is not UTF-8 text, so save it as UTF-8", what)
	}
	return fmt.Errorf("%s is %.40q, which is not a valid number here", what, word)
}
