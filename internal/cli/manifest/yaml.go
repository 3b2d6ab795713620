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

// decode reads the document, and takes its expanded size from the file's budget.
func (d document) decode(source string, budget *int) ([]Object, error) {
	var root yamlnode.Node
	stream := yamlnode.NewDecoder(strings.NewReader(d.text))
	if err := stream.Decode(&root); errors.Is(err, io.EOF) {
		return nil, nil
	} else if err != nil {
		return nil, d.explain(err)
	}
	var more yamlnode.Node
	if err := stream.Decode(&more); !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf(`line %d: something follows this document; put "---" on a line of its own between documents`, d.offset+root.Line)
	}
	if !fits(&root, budget, 0) {
		return nil, fmt.Errorf("line %d: the document's aliases or nesting expand past the limit of %d MiB", d.offset+root.Line, maxExpandedBytes>>20)
	}
	converted, err := yaml.YAMLToJSONStrict([]byte(d.text))
	if err != nil {
		return nil, d.explain(err)
	}
	objects, err := decode(place{source, root.Content[0], d.offset}, converted)
	misread := d.misread(&root)
	for i := range objects {
		objects[i].Invalid = cmp.Or(misread, objects[i].Invalid)
	}
	return objects, err
}

func fits(node *yamlnode.Node, budget *int, depth int) bool {
	const nodeBytes, maxDepth = 16, 200
	if *budget -= nodeBytes + len(node.Value); *budget < 0 || depth > maxDepth {
		return false
	}
	if node.Alias != nil {
		return fits(node.Alias, budget, depth+1)
	}
	return !slices.ContainsFunc(node.Content, func(child *yamlnode.Node) bool { return !fits(child, budget, depth+1) })
}

var lineNumber = regexp.MustCompile(`line \d+`)

// explain counts the lines of a YAML error from the start of the file, and adds the likely fix.
func (d document) explain(err error) error {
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
