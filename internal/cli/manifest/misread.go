package manifest

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	yamlnode "go.yaml.in/yaml/v3"
)

// misread finds a value that YAML has silently changed. It drops a leading "!" as a tag, cuts an item of a
// list in brackets at each comma, and in double quotes takes the backslash of "/\ " for an escape.
func (d document) misread(root *yamlnode.Node) error {
	text := []rune(d.text)
	lines := []int{0}
	for k, r := range text {
		if r == '\n' {
			lines = append(lines, k+1)
		}
	}
	for queue := []*yamlnode.Node{root}; len(queue) > 0; queue = append(queue[1:], queue[0].Content...) {
		node := queue[0]
		if node.Kind == yamlnode.SequenceNode && node.Style&yamlnode.FlowStyle != 0 && len(node.Content) > 1 && slices.ContainsFunc(node.Content, isCutShort) {
			return fmt.Errorf("line %d: YAML splits a list in square brackets at every comma; put each item in quotes", d.offset+node.Line)
		}
		if node.Kind != yamlnode.ScalarNode || node.Line > len(lines) {
			continue
		}
		written := text[min(lines[node.Line-1]+node.Column-1, len(text)):]
		written = after(after(after(written, "!!str "), "&"+node.Anchor), "!!str ")
		switch {
		case len(written) == 0:
		case written[0] == '!':
			return fmt.Errorf(`line %d, column %d: YAML takes a leading "!" for a tag; put the value in quotes`, d.offset+node.Line, node.Column)
		case node.Style&yamlnode.DoubleQuotedStyle != 0 && escapedWedge.MatchString(quoted(written)):
			return fmt.Errorf(`line %d, column %d: in double quotes YAML turns /\ into a division; write && or use single quotes`, d.offset+node.Line, node.Column)
		}
	}
	return nil
}

func isCutShort(item *yamlnode.Node) bool {
	return item.Style == 0 && strings.Contains(item.Value, "=") && strings.Count(item.Value, "(") > strings.Count(item.Value, ")")
}

// escapedWedge spares a long division that a program has folded, since its next line starts with a backslash.
var escapedWedge = regexp.MustCompile(`/\\([ \t]|\n\s*[^\\\s])`)

// after skips a prefix, if it is there, and the space and comments that follow it.
func after(text []rune, prefix string) []rune {
	length := len([]rune(prefix))
	if string(text[:min(length, len(text))]) != prefix {
		return text
	}
	for inComment := false; length < len(text) && (inComment || text[length] == '#' || unicode.IsSpace(text[length])); length++ {
		inComment = text[length] == '#' || inComment && text[length] != '\n'
	}
	return text[length:]
}

// quoted returns the double-quoted string with which a text starts, as it is written.
func quoted(text []rune) string {
	end := 1
	for ; end < len(text) && text[end] != '"'; end++ {
		if text[end] == '\\' {
			end++
		}
	}
	return string(text[:min(end, len(text))])
}
