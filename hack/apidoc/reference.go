package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// foreign are the fields whose members Kubernetes defines.
var foreign = []string{"conditions", "resources", "tolerations"}

// reference lists each field once. Those that a later kind shares with an earlier one are only named.
func reference(kinds []kind) string {
	var page strings.Builder
	page.WriteString("<!-- Written by make generate from the types in api/v1alpha1. -->\n# API reference\n")
	listed := map[string]bool{}
	for _, k := range kinds {
		fmt.Fprintf(&page, "\n## %s\n\n`apiVersion: %s`. %s\n", k.name, k.apiVersion, oneLine(k.Description))
		for _, part := range []string{"spec", "status"} {
			fmt.Fprintf(&page, "\n| %s field | type | meaning |\n| --- | --- | --- |\n", part)
			var shared []string
			for _, name := range slices.Sorted(maps.Keys(k.Properties[part].Properties)) {
				if text := rows(name, k.Properties[part]); listed[text] {
					shared = append(shared, "`"+name+"`")
				} else {
					listed[text] = true
					page.WriteString(text)
				}
			}
			if len(shared) > 0 {
				fmt.Fprintf(&page, "\nAs above: %s.\n", strings.Join(shared, ", "))
			}
		}
	}
	return page.String()
}

// rows describes the last step of a path, and all below it.
func rows(path string, parent schema) string {
	name := path[strings.LastIndex(path, ".")+1:]
	field := parent.Properties[name]
	member, shape, meaning := field, field.Type, []string{oneLine(field.Description)}
	switch {
	case field.Items != nil:
		member, shape, path = *field.Items.Schema, "list of "+field.Items.Schema.Type, path+"[]"
	case field.AdditionalProperties != nil:
		shape = "map of " + field.AdditionalProperties.Schema.Type
	}
	if slices.Contains(parent.Required, name) {
		shape += ", required"
	}
	var values []string
	for _, value := range member.Enum {
		values = append(values, "`"+strings.Trim(string(value.Raw), `"`)+"`")
	}
	if len(values) > 0 {
		meaning = append(meaning, "One of "+strings.Join(values, ", ")+".")
	}
	if field.Default != nil && field.Type != "object" {
		meaning = append(meaning, "Default: `"+strings.Trim(string(field.Default.Raw), `"`)+"`.")
	}
	lines := []string{fmt.Sprintf("| `%s` | %s | %s |\n", path, shape, strings.Join(meaning, " "))}
	for _, child := range slices.Sorted(maps.Keys(member.Properties)) {
		if !slices.Contains(foreign, name) {
			lines = append(lines, rows(path+"."+child, member))
		}
	}
	return strings.Join(lines, "")
}

func oneLine(text string) string {
	return strings.NewReplacer("|", `\|`, "*", `\*`, "<", `\<`).Replace(strings.Join(strings.Fields(text), " "))
}
