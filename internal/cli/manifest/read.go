// Package manifest reads our objects from files, as kubectl and the API server would.
package manifest

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

// Object is one of our two kinds, with the file that it came from.
type Object struct {
	place
	Verification *v1alpha1.HyperVerification
	Search       *v1alpha1.BarrierSearch
	// Invalid says why the API server would refuse the object.
	Invalid error
}

// Stored wraps a verification that came from a cluster.
func Stored(source string, hv *v1alpha1.HyperVerification) Object {
	return Object{place: place{Source: source}, Verification: hv}
}

// Name returns the object's own name, which may be invalid.
func (o Object) Name() string {
	if o.Search != nil {
		return o.Search.Name
	}
	return o.Verification.Name
}

// Reader reads files, folders and, for "-", Stdin.
type Reader struct {
	Stdin io.Reader
	// Note, if set, is told of what is skipped though it may have been meant to be verified.
	Note func(string)
}

// Read reads with no notes.
func Read(paths []string, stdin io.Reader) ([]Object, error) { return Reader{Stdin: stdin}.Read(paths) }

// Read returns all of our objects that it could read, together with the faults of the rest.
func (r Reader) Read(paths []string) ([]Object, error) {
	var objects []Object
	var faults []error
	add := func(source string, file io.Reader) {
		found, err := r.readFile(source, file)
		objects = append(objects, found...)
		faults = append(faults, err)
	}
	for _, root := range paths {
		if root == "-" {
			add("stdin", r.Stdin)
			continue
		}
		files, err := r.filesUnder(root)
		faults = append(faults, err)
		for _, path := range files {
			if file, err := os.Open(path); err != nil {
				faults = append(faults, err)
			} else {
				add(path, file)
				file.Close()
			}
		}
	}
	return objects, errors.Join(faults...)
}

func (r Reader) note(text string) {
	if r.Note != nil {
		r.Note(text)
	}
}

// fileReader gathers what one file holds.
type fileReader struct {
	Reader
	source string
	// budget is how many more bytes the file's documents may expand to.
	budget  int
	objects []Object
	faults  []error
}

func (r Reader) readFile(source string, file io.Reader) ([]Object, error) {
	text, err := readText(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	if strings.TrimSpace(text) == "" {
		r.note(source + " is empty")
	}
	f := &fileReader{Reader: r, source: source, budget: maxExpandedBytes}
	for d := range documents(text) {
		f.fail(f.readDocument(d))
	}
	return f.objects, errors.Join(f.faults...)
}

// fail records a fault, if there is one.
func (r *fileReader) fail(err error) {
	const mostFaults = 20 // a screenful
	if err != nil && len(r.faults) < mostFaults {
		r.faults = append(r.faults, fmt.Errorf("%s: %w", r.source, err))
	}
}
