// Package lang reads the manifest language into syntax trees. It gives them no meaning.
package lang

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Limits on one text.
const (
	maxBytes      = 1 << 18
	maxDigits     = 400
	maxExponent   = 400
	maxNesting    = 200
	maxParameters = 64
)

// Error is a fault at a byte offset of a text.
type Error struct {
	Offset int
	Cause  string
}

func (e *Error) Error() string { return e.Cause }

// Errorf returns the Error at an offset, with its cause formatted as by fmt.Sprintf.
func Errorf(offset int, format string, values ...any) *Error {
	return &Error{offset, fmt.Sprintf(format, values...)}
}

type tokenKind uint8

const (
	endToken tokenKind = iota
	numberToken
	nameToken
	symbolToken
)

// token is a word of the text. A symbol or keyword has its standard spelling.
type token struct {
	kind       tokenKind
	text       string
	start, end int
	// clocked says that a name stood with the clock of its equation, as in x(k).
	clocked bool
}

// spellings maps each symbol and keyword to its standard form.
var spellings = map[string]string{
	"**": "^", "&": "&&", "|": "||", `/\`: "&&", `\/`: "||", "~": "!", "=": "==",
	"Forall": "forall", "Exists": "exists", "∀": "forall", "∃": "exists",
	"≤": "<=", "≥": ">=", "≠": "!=", "¬": "!", "∧": "&&", "∨": "||", "→": "->", "↔": "<->",
	"−": "-", "·": "*", "⋅": "*", "×": "*", "′": "'", "’": "'",
	":=": "==", "⩽": "<=", "⩾": ">=", "≦": "<=", "≧": ">=", "⇒": "->", "⟹": "->", "⟶": "->", "⇔": "<->", "⟺": "<->",
	"–": "-", "∗": "*", "∙": "*", "÷": "/", "∕": "/", "⁺": "'", "⊤": "true", "⊥": "false",
	"□": "G", "◻": "G", "[]": "G", "◇": "F", "◊": "F", "♢": "F", "<>": "F", "○": "X", "◯": "X",
	"@": "*", "∈": "in", ".^": "^", "./": "/", ".**": "^",
}

func init() {
	for word := range strings.FieldsSeq("^ && || ! == != < <= > >= -> <-> + - * / .* ( ) [ ] { } , ; . .. ' forall exists if then else xor true false") {
		spellings[word] = word
	}
}

var numberPattern = regexp.MustCompile(`^([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?`)

var superscripts = []rune("⁰¹²³⁴⁵⁶⁷⁸⁹")

func isNameStart(r rune) bool { return r == '_' || unicode.IsLetter(r) }
func isNamePart(r rune) bool {
	return isNameStart(r) || unicode.IsDigit(r) || unicode.IsMark(r) || '₀' <= r && r <= '₉'
}
func isSuperscript(r rune) bool { return strings.ContainsRune(string(superscripts), r) }

// AsName returns the standard spelling of text, if it can name a state, input, constant or predicate.
func AsName(text string) (string, bool) {
	tokens, err := scan(text)
	name := norm.NFC.String(text)
	return name, err == nil && len(tokens) == 2 && tokens[0].kind == nameToken && tokens[0].text == name
}

func scan(text string) ([]token, error) {
	if len(text) > maxBytes {
		return nil, Errorf(0, "the text is longer than the limit of %d bytes", maxBytes)
	}
	var tokens []token
	for at := 0; at < len(text); {
		rest := text[at:]
		r, size := utf8.DecodeRuneInString(rest)
		t := token{kind: symbolToken, start: at}
		switch {
		case unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) && !unicode.Is(unicode.Bidi_Control, r):
			at += size
			continue
		case isNameStart(r):
			size = len(rest) - len(strings.TrimLeftFunc(rest, isNamePart))
			t = wordToken(norm.NFC.String(rest[:size]), at, at+size)
		case r == '.' && len(tokens) > 1 && tokens[len(tokens)-2].isQuantifier():
			t.text = "."
		case isSuperscript(r):
			size = len(rest) - len(strings.TrimLeftFunc(rest, isSuperscript))
			tokens = append(tokens, symbol("^", at, at))
			t.kind, t.text = numberToken, strings.Map(plainDigit, rest[:size])
		case (r == '.' || '0' <= r && r <= '9') && numberPattern.MatchString(rest):
			t.kind, t.text = numberToken, numberAt(rest)
			size = len(t.text)
		default:
			size = symbolLength(rest)
			if size == 0 {
				return nil, Errorf(at, "unexpected character %q%s", string(r), strayAdvice(rest))
			}
			t.text = spellings[rest[:size]]
		}
		at += size
		t.end = at
		tokens = append(tokens, t)
	}
	return append(tokens, token{kind: endToken, start: len(text), end: len(text)}), nil
}

// numberAt returns the number with which the text starts. A last point belongs to what follows in 0..6 and in x^2.*y.
func numberAt(text string) string {
	number := numberPattern.FindString(text)
	if digits, endsInPoint := strings.CutSuffix(number, "."); endsInPoint && symbolLength(text[len(digits):]) > len(".") {
		return digits
	}
	return number
}

// wordToken returns a keyword or a name.
func wordToken(word string, start, end int) token {
	if keyword := spellings[word]; keyword != "" {
		return symbol(keyword, start, end)
	}
	return token{kind: nameToken, text: word, start: start, end: end}
}

func symbol(text string, start, end int) token {
	return token{kind: symbolToken, text: text, start: start, end: end}
}

// symbolLength returns the bytes of the longest symbol with which the text starts, or 0.
func symbolLength(text string) int {
	const longest = len("<->")
	size := min(longest, len(text))
	for size > 0 && spellings[text[:size]] == "" {
		size--
	}
	return size
}

func plainDigit(superscript rune) rune {
	for digit, r := range superscripts {
		if r == superscript {
			return '0' + rune(digit)
		}
	}
	return superscript
}

func (t token) number() (*big.Rat, error) {
	digits, power, scientific := strings.Cut(strings.ToLower(t.text), "e")
	if exponent, err := strconv.Atoi(power); scientific && (err != nil || max(exponent, -exponent) > maxExponent) {
		return nil, Errorf(t.start, "the number's exponent is past the limit of %d", maxExponent)
	}
	if len(digits) > maxDigits {
		return nil, Errorf(t.start, "the number has more than the limit of %d digits", maxDigits)
	}
	value, ok := new(big.Rat).SetString(t.text)
	if !ok {
		return nil, Errorf(t.start, "%q is not a number", t.text)
	}
	return value, nil
}
