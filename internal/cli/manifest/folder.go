package manifest

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var extensions = []string{".yaml", ".yml", ".json"}

// filesUnder lists a file itself, or the manifests in a folder outside hidden subfolders.
func (r Reader) filesUnder(root string) (files []string, err error) {
	info, err := os.Stat(root)
	if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		return []string{root}, nil
	}
	err = fs.WalkDir(os.DirFS(root), ".", func(relative string, entry fs.DirEntry, err error) error {
		path := filepath.Join(root, relative)
		hidden := relative != "." && strings.HasPrefix(filepath.Base(relative), ".")
		switch {
		case err != nil:
			return err
		case entry.IsDir() && hidden:
			return fs.SkipDir
		case entry.IsDir() || strings.HasSuffix(path, ".proof.json"):
		case slices.Contains(extensions, strings.ToLower(filepath.Ext(path))):
			files = append(files, path)
		case entry.Type() == fs.ModeSymlink && !hidden && isFolder(path):
			r.note(path + ": skipped a link to a folder; name it as an argument to have it read")
		case entry.Type().IsRegular() && isMisnamed(path):
			r.note(path + ": skipped what looks like a manifest, since its name ends in none of " + strings.Join(extensions, ", "))
		}
		return nil
	})
	return files, err
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

var ourKindLine = regexp.MustCompile(`(?m)^kind: *["']?(` + strings.Join(kinds, "|") + `)\b`)

// isMisnamed reports whether a file has one of our objects, and an extension that looks like a slip: none, a misspelt
// one, or the .txt that an editor adds. Backups and pages of prose are left alone.
func isMisnamed(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	misspelt := strings.HasPrefix(extension, ".y") && resembles(extension, ".yaml") && !strings.HasSuffix(extension, "~")
	if extension != "" && extension != ".txt" && !misspelt {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	// A kind stands near the top, and a file with no extension may be a large program.
	const headBytes = 64 << 10
	head, _ := io.ReadAll(io.LimitReader(file, headBytes))
	return ourKindLine.Match(head)
}
