package controllers

import (
	"flag"
	"os"
	"testing"

	"hyperbarrier.dev/hyperbarrier/test/need"
)

func haveAPIServer() bool { return os.Getenv("KUBEBUILDER_ASSETS") != "" }

// TestTheReconcilersHaveAnAPIServer fails or skips for the whole package, which TestMain cannot do.
func TestTheReconcilersHaveAnAPIServer(t *testing.T) {
	if !haveAPIServer() {
		need.Missing(t, "the API server for all tests of controllers",
			"make test builds it by hack/tool etcd kube-apiserver, with bash and the Go module proxy; or set KUBEBUILDER_ASSETS to a folder with both programs")
	}
}

// runWithoutAPIServer runs only the test that says what is missing.
func runWithoutAPIServer(m *testing.M) (code int, err error) {
	flag.Parse()
	for name, value := range map[string]string{"test.run": "^TestTheReconcilersHaveAnAPIServer$", "test.bench": ""} {
		if err := flag.Set(name, value); err != nil {
			return 0, err
		}
	}
	return m.Run(), nil
}
