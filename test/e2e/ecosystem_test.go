//go:build e2e

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// The tests named Ecosystem run other projects' real programs as processes beside the cluster, in its network
// namespace. Run them with make e2e-ecosystem.

// pinnedTool returns the path of a program that hack/tool builds.
func (u user) pinnedTool(name string) string {
	u.Helper()
	return filepath.Join(strings.TrimSpace(u.run("hack/tool", name)), name)
}

// pinnedSource returns the folder of a module that a module under hack/tools requires.
func (u user) pinnedSource(tools, module string) string {
	u.Helper()
	return strings.TrimSpace(u.run("go", "-C", filepath.Join("hack/tools", tools), "list", "-m", "-f", "{{.Dir}}", module))
}

// startProcess runs a program until the test ends, and shows the end of its log if the test fails.
func (u user) startProcess(program string, args ...string) {
	u.Helper()
	log, err := os.Create(filepath.Join(u.TempDir(), "log"))
	if err != nil {
		u.Fatal(err)
	}
	process := exec.CommandContext(u.Context(), program, args...)
	process.Stdout, process.Stderr = log, log
	if err := process.Start(); err != nil {
		u.Fatal(err)
	}
	u.Cleanup(func() {
		_ = process.Wait() // the test's context has killed it
		log.Close()
		if u.Failed() {
			u.Logf("%s:\n%s", program, u.run("tail", "-n", "20", log.Name()))
		}
	})
}

// writeFile also makes the file's folder.
func (u user) writeFile(path, text string) {
	u.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		u.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		u.Fatal(err)
	}
}

// secretValue waits until a Secret has a key, and returns its value.
func (u user) secretValue(name, key string) string {
	u.Helper()
	return u.await(`(?s).+`, "get", "secret", name, "-o", `go-template={{index .data "`+key+`" | base64decode}}`)
}
