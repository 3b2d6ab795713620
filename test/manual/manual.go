// Package manual runs the examples in a page of the manual.
//
// A yaml block whose first line is a comment with a file's name writes that file. In a console block, a line
// that starts with "$ " is a command, and the lines after it are its output, in which "..." stands for any text.
package manual

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	block    = regexp.MustCompile("(?ms)^```(yaml|console)\n(.*?)^```$")
	fileName = regexp.MustCompile(`^# (\S+\.yaml)\n`)
	seconds  = regexp.MustCompile(`\d+\.\d+ s\b`)
)

// Run carries out a page in an empty folder, but commands of the go tool in the checkout. It leaves out the
// blocks that use kubectl unless there is a cluster. It returns the number of commands.
func Run(t *testing.T, checkout, page string, cluster bool) (commands int) {
	text, err := os.ReadFile(filepath.Join(checkout, page))
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	for _, match := range block.FindAllStringSubmatch(string(text), -1) {
		kind, body := match[1], match[2]
		if name := fileName.FindStringSubmatch(body); kind == "yaml" && name != nil {
			path := filepath.Join(folder, name[1])
			if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(body), 0o600)); err != nil {
				t.Fatal(err)
			}
		}
		if kind == "yaml" || strings.Contains(body, "$ kubectl") && !cluster {
			continue
		}
		for _, step := range strings.Split("\n"+body, "\n$ ")[1:] {
			line, want, _ := strings.Cut(step, "\n")
			command := exec.Command("bash", "-c", line)
			command.Dir = folder
			if strings.HasPrefix(line, "go ") {
				command.Dir = checkout
			}
			var complaints strings.Builder
			command.Stderr = &complaints
			out, _ := command.Output() // the output says how it went
			pattern := strings.ReplaceAll(regexp.QuoteMeta(tidy(want)), `\.\.\.`, ".*")
			commands++
			if !regexp.MustCompile("(?s)^"+pattern+"$").MatchString(tidy(string(out))) || strings.Contains(complaints.String(), "error") {
				t.Errorf("%s: %s gave\n%s%s\nwant\n%s", page, line, out, &complaints, want)
			}
		}
	}
	return commands
}

func tidy(output string) string { return strings.TrimSpace(seconds.ReplaceAllString(output, "some s")) }
