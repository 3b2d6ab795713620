// Package manifest reads our objects from files, as kubectl and the API server would.
package manifest

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	utilyaml "k8s.io/apimachinery/pkg/util/yaml"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

const maxFileBytes = 8 << 20

// Object is one of our two kinds, with the file that it came from.
type Object struct {
	Source       string
	Verification *v1alpha1.HyperVerification
	Search       *v1alpha1.BarrierSearch
	// Invalid says why the API server would refuse the object.
	Invalid error
}

// Name returns the object's own name.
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
	text, err := io.ReadAll(io.LimitReader(transform.NewReader(file, unicode.BOMOverride(transform.Nop)), maxFileBytes+1))
	if err != nil {
		return nil, err
	}
	if len(text) > maxFileBytes {
		return nil, fmt.Errorf("the file is larger than the limit of %d MiB", maxFileBytes>>20)
	}
	var faults []error
	documents := utilyaml.NewYAMLReader(bufio.NewReader(bytes.NewReader(text)))
	for number := 1; ; number++ {
		document, err := documents.Read()
		if errors.Is(err, io.EOF) {
			return objects, errors.Join(faults...)
		} else if err != nil {
			return objects, errors.Join(append(faults, err)...)
		}
		found, err := decodeYAML(source, document)
		if objects = append(objects, found...); err != nil {
			faults = append(faults, fmt.Errorf("document %d: %w", number, err))
		}
	}
}
