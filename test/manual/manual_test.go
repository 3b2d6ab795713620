package manual

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/test/need"
)

const checkout = "../.."

func TestTheExamplesGiveWhatThePagesShow(t *testing.T) {
	need.Programs(t, "bash", "sed", "tail")
	installed := t.TempDir()
	t.Setenv("GOBIN", installed)
	t.Setenv("PATH", installed+string(os.PathListSeparator)+os.Getenv("PATH"))
	// The README comes first, since it installs the program.
	for _, page := range []string{"README.md", "docs/tutorial.md", "docs/cookbook.md", "docs/inconclusive.md"} {
		if Run(t, checkout, page, false) == 0 {
			t.Errorf("%s has no command", page)
		}
	}
	if path, _ := exec.LookPath("hyperbarrier"); filepath.Dir(path) != installed {
		t.Errorf("the pages ran %q", path)
	}
}

func TestEveryLinkLeadsToAFile(t *testing.T) {
	pages, _ := filepath.Glob(checkout + "/docs/*.md")
	for _, page := range append(pages, checkout+"/README.md") {
		text, _ := os.ReadFile(page)
		for _, link := range regexp.MustCompile(`\w\]\(([^)#]+)`).FindAllStringSubmatch(string(text), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil && !strings.Contains(link[1], "://") {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}
