// Package manifest reads our objects from files, as kubectl and the API server would.
package manifest

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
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

// Read returns our objects in the given files, folders and, for "-", stdin. It returns all that it
// could read, together with the faults of the rest.
func Read(paths []string, stdin io.Reader) ([]Object, error) {
	var objects []Object
	var faults []error
	add := func(source string, file io.Reader) {
		found, err := readFile(source, file)
		if objects = append(objects, found...); err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", source, err))
		}
	}
	for _, root := range paths {
		if root == "-" {
			add("stdin", stdin)
			continue
		}
		files, err := filesUnder(root)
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

// filesUnder lists a file itself, or the manifests in a folder outside hidden subfolders.
func filesUnder(root string) (files []string, err error) {
	if info, err := os.Stat(root); err != nil {
		return nil, err
	} else if !info.IsDir() {
		return []string{root}, nil
	}
	err = fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != "." && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		case !entry.IsDir() && !strings.HasSuffix(path, ".proof.json") && slices.Contains([]string{".yaml", ".yml", ".json"}, strings.ToLower(filepath.Ext(path))):
			files = append(files, filepath.Join(root, path))
		}
		return nil
	})
	return files, err
}

func readFile(source string, file io.Reader) (objects []Object, err error) {
	text, err := readText(file)
	if err != nil {
		return nil, err
	}
	const mostFaults = 20
	var faults []error
	budget := maxExpandedBytes
	for d := range documents(text) {
		found, err := d.decode(source, &budget)
		if objects = append(objects, found...); err != nil && len(faults) < mostFaults {
			faults = append(faults, err)
		}
	}
	return objects, errors.Join(faults...)
}
