package manifest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	yamlnode "go.yaml.in/yaml/v3"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// A folder may hold any other objects, and those are skipped. This file tells them from ours with a slip in the
// header, since a verification that is skipped counts as one that passed.

const (
	verificationKind = "HyperVerification"
	searchKind       = "BarrierSearch"
)

var kinds = []string{verificationKind, searchKind}

// resembles allows two edits, which is what a swap of two letters takes.
func resembles(written, word string) bool {
	const mostEdits = 2
	return len(written) <= len(word)+mostEdits && levenshtein.ComputeDistance(strings.ToLower(written), strings.ToLower(word)) <= mostEdits
}

// meantAsOurs reports whether the author meant an object to be one of ours.
func meantAsOurs(header metav1.TypeMeta, node *yamlnode.Node) bool {
	group, _, _ := strings.Cut(header.APIVersion, "/")
	if group == v1alpha1.GroupVersion.Group || slices.ContainsFunc(kinds, func(kind string) bool { return resembles(header.Kind, kind) }) {
		return true
	}
	label, _, _ := strings.Cut(group, ".")
	ourLabel, _, _ := strings.Cut(v1alpha1.GroupVersion.Group, ".")
	return hasOurSpec(node) && (header.APIVersion == "" || header.Kind == "" || resembles(label, ourLabel))
}

// checkHeader returns nil only for our version and one of our kinds.
func (p place) checkHeader(header metav1.TypeMeta) error {
	const ourKinds = "the kinds are " + verificationKind + " and " + searchKind
	ours := v1alpha1.GroupVersion
	group, _, hasGroup := strings.Cut(header.APIVersion, "/")
	switch {
	case header.APIVersion == "":
		return fmt.Errorf(`line %d: apiVersion is missing; write "apiVersion: %s"`, p.line("apiVersion"), ours)
	case hasGroup && group != ours.Group:
		return fmt.Errorf(`line %d: the group %.100q is not %s; write "apiVersion: %s"`, p.line("apiVersion"), group, ours.Group, ours)
	case header.APIVersion != ours.String():
		return fmt.Errorf("line %d: apiVersion is %.100q; this version reads %s", p.line("apiVersion"), header.APIVersion, ours)
	case header.Kind == "":
		return fmt.Errorf("line %d: kind is missing; %s", p.line("kind"), ourKinds)
	case !slices.Contains(kinds, header.Kind):
		return fmt.Errorf("line %d: unknown kind %.100q; %s%s", p.line("kind"), header.Kind, ourKinds, model.Suggest(header.Kind, kinds))
	}
	return nil
}

// passOver accounts for a verification somewhere inside data that is not ours. In what was meant as a list it is a
// fault. Elsewhere, as in a template or a chart's values, it may be there for another tool, and gets a note.
func (r *fileReader) passOver(p place, kind string) error {
	inner := findOurSpec(p.node)
	if inner == nil {
		return nil
	}
	line := p.offset + inner.Line
	switch {
	case p.node.Kind == yamlnode.SequenceNode && slices.Contains(p.node.Content, inner):
		return fmt.Errorf(`line %d: a verification stands in a plain list; put "---" between objects, or make them the items of a v1 List`, line)
	case strings.HasSuffix(strings.ToLower(kind), "list") || child(p.node, "items") != nil:
		return fmt.Errorf(`line %d: a verification stands in a malformed list; write "kind: List", and each object as a member of "items"`, line)
	}
	r.note(fmt.Sprintf("%s:%d: skipped what looks like a verification, since it is part of a document of another kind", p.Source, line))
	return nil
}

// hasOurSpec reports whether a node has a spec that describes a system.
func hasOurSpec(node *yamlnode.Node) bool {
	spec := child(node, "spec")
	if child(child(spec, "system"), "dynamics") != nil {
		return true
	}
	return child(spec, "formula") != nil && (child(spec, "system") != nil || child(spec, "systems") != nil)
}

// findOurSpec returns the first node, at any depth, that has our spec.
func findOurSpec(node *yamlnode.Node) *yamlnode.Node {
	if hasOurSpec(node) {
		return node
	}
	for _, inner := range node.Content {
		if found := findOurSpec(inner); found != nil {
			return found
		}
	}
	return nil
}

// child returns the value of a key, or nil if the node is no map with that key.
func child(node *yamlnode.Node, key string) *yamlnode.Node {
	if node != nil && node.Alias != nil {
		node = node.Alias
	}
	if node == nil || node.Kind != yamlnode.MappingNode {
		return nil
	}
	for pair := range slices.Chunk(node.Content, 2) {
		if pair[0].Value == key {
			return pair[1]
		}
	}
	return nil
}
