package manifest

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	yamlnode "go.yaml.in/yaml/v3"
	"sigs.k8s.io/yaml"
)

// maxExpandedBytes bounds a file once its aliases are written out.
const maxExpandedBytes = 2 * maxFileBytes

func (r *fileReader) readDocument(d document) error {
	var root yamlnode.Node
	stream := yamlnode.NewDecoder(strings.NewReader(d.text))
	if err := stream.Decode(&root); errors.Is(err, io.EOF) {
		return nil
	} else if err != nil {
		return d.explain(err)
	}
	var more yamlnode.Node
	if err := stream.Decode(&more); !errors.Is(err, io.EOF) {
		return cmp.Or(d.wrapping(), fmt.Errorf(`line %d: something follows this document; put "---" on a line of its own between documents`, d.offset+root.Line))
	}
	if !fits(&root, &r.budget, 0) {
		return fmt.Errorf("line %d: the document's aliases or nesting expand past the limit of %d MiB", d.offset+root.Line, maxExpandedBytes>>20)
	}
	converted, err := yaml.YAMLToJSONStrict([]byte(d.text))
	if err != nil {
		return d.explain(err)
	}
	earlier := len(r.objects)
	err = r.readObject(place{r.source, root.Content[0], d.offset}, converted)
	misread := d.misread(&root)
	for i := earlier; i < len(r.objects); i++ {
		r.objects[i].Invalid = cmp.Or(misread, r.objects[i].Invalid)
	}
	return err
}

// fits takes the expanded size of a node from the budget.
func fits(node *yamlnode.Node, budget *int, depth int) bool {
	const (
		nodeBytes = 16  // so that empty nodes count too
		maxDepth  = 200 // far beyond any object, and it ends a circle of aliases
	)
	*budget -= nodeBytes + len(node.Value)
	if *budget < 0 || depth > maxDepth {
		return false
	}
	if node.Alias != nil {
		return fits(node.Alias, budget, depth+1)
	}
	return !slices.ContainsFunc(node.Content, func(child *yamlnode.Node) bool { return !fits(child, budget, depth+1) })
}

// wrappings are the lines that come along when a manifest is copied out of something else.
var wrappings = []struct {
	line   *regexp.Regexp
	advice string
}{
	{regexp.MustCompile("^ {0,3}(```|~~~)"), "this is a Markdown code fence; keep only the lines between the fences"},
	{regexp.MustCompile(`^(\$ )?(cat|kubectl|hyperbarrier)\b.*<<|^EOF\s*$`), "this belongs to a shell's here-document; keep only the lines between the command and its end mark"},
	{regexp.MustCompile(`^\s*(//|/\*)`), "neither JSON nor YAML has such comments; remove it, or start it with #"},
	{regexp.MustCompile(`^(<{7}|>{7}) `), "this marks a merge conflict; resolve it"},
	{regexp.MustCompile(`^[^#"']*\{\{-? *[.$a-z][^}]*\}\}`), "this is a template; render it first, as by helm template"},
}

// wrapping names the first such line of a document that YAML has refused.
func (d document) wrapping() error {
	for i, line := range strings.Split(d.text, "\n") {
		for _, w := range wrappings {
			if w.line.MatchString(line) {
				return fmt.Errorf("line %d: %s", d.offset+i+1, w.advice)
			}
		}
	}
	return nil
}

var lineNumber = regexp.MustCompile(`line \d+`)

// explain counts the lines of a YAML error from the start of the file, and adds the likely fix.
func (d document) explain(err error) error {
	if wrapping := d.wrapping(); wrapping != nil {
		return wrapping
	}
	message := strings.NewReplacer("yaml: ", "", "unmarshal errors:\n  ", "", "\n  ", "; ").Replace(err.Error())
	message = lineNumber.ReplaceAllStringFunc(message, func(words string) string {
		line, _ := strconv.Atoi(words[len("line "):])
		return fmt.Sprint("line ", line+d.offset)
	})
	if !strings.HasPrefix(message, "line ") {
		message = fmt.Sprintf("line %d: %s", d.offset+1, message)
	}
	tabbed := slices.IndexFunc(strings.Split(d.text, "\n"), func(line string) bool { return strings.HasPrefix(strings.TrimLeft(line, " "), "\t") })
	switch {
	case strings.Contains(message, "key true already set") || strings.Contains(message, "key false already set"):
		return fmt.Errorf("%s; YAML reads y, n, on and off as booleans, so put such keys in quotes", message)
	case strings.Contains(message, "already set"):
		return fmt.Errorf("%s; a key may stand only once, so remove or rename one", message)
	case tabbed >= 0:
		return fmt.Errorf("line %d: YAML does not allow a tab there; indent with spaces", d.offset+tabbed+1)
	}
	return fmt.Errorf(`%s; check the indentation, and put a value in quotes if it starts with "!" or holds ": "`, message)
}
