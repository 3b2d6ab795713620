// Package starter holds a commented manifest for each common kind of property. Each verifies as it stands.
package starter

import (
	"embed"
	"strings"
)

//go:embed *.yaml
var files embed.FS

// Kinds lists the names that Manifest takes.
func Kinds() (kinds []string) {
	entries, _ := files.ReadDir(".")
	for _, entry := range entries {
		kinds = append(kinds, strings.TrimSuffix(entry.Name(), ".yaml"))
	}
	return kinds
}

// Manifest returns the starter of a kind, if there is one.
func Manifest(kind string) (string, bool) {
	text, err := files.ReadFile(kind + ".yaml")
	return string(text), err == nil
}
