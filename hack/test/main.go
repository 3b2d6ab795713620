// Command test is make test. It builds the API server if it can, runs go test with its own arguments, and ends with a
// list of what was skipped and why. With HYPERBARRIER_STRICT set, a missing part is a failure.
package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	"hyperbarrier.dev/hyperbarrier/test/need"
)

func main() {
	if err := run(os.Args[1:], os.Getenv("HYPERBARRIER_STRICT") != ""); err != nil {
		fmt.Fprintln(os.Stderr, "FAIL:", err)
		os.Exit(1)
	}
}

func run(args []string, strict bool) error {
	tests := exec.Command("go", append([]string{"test", "-json"}, args...)...)
	tests.Stderr = os.Stderr
	permission := time.Now().String()
	if strict {
		permission = ""
	}
	tests.Env = append(os.Environ(), need.MaySkip+"="+permission)
	if folder, err := buildAPIServer(); err != nil {
		fmt.Fprintln(os.Stderr, "The API server could not be built:", err)
	} else {
		tests.Env = append(tests.Env, "KUBEBUILDER_ASSETS="+folder)
	}

	events, err := tests.StdoutPipe()
	if err != nil {
		return err
	}
	if err := tests.Start(); err != nil {
		return err
	}
	skipped, err := relay(events, os.Stdout)
	err = errors.Join(err, tests.Wait())
	skipped.print(os.Stdout)
	if strict {
		return errors.Join(err, skipped.refuse())
	}
	return err
}

// buildAPIServer returns the folder that holds etcd and kube-apiserver.
func buildAPIServer() (string, error) {
	build := exec.Command("hack/tool", "etcd", "kube-apiserver")
	build.Stderr = os.Stderr
	folder, err := build.Output()
	return strings.TrimSpace(string(folder)), err
}
