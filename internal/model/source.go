package model

// Source is the text of a system, as a manifest gives it.
type Source struct {
	Constants               []string
	Dynamics                []string
	Inputs, Domain, Initial string
	Restrict                bool
	Predicates              map[string]string
}

// Text is a string from a manifest, with the path of its field, such as "spec.pairs[0].from".
type Text struct {
	Field, Value string
}
