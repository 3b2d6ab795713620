// Package need is for tests that use a part which a machine may lack. Such a test fails, unless make test has allowed
// it to skip: go test hides a skip, and make test lists each one.
package need

import (
	"cmp"
	"os"
	"os/exec"
	"testing"
)

// MaySkip names the variable that allows a test to skip. It has another value in each run and is read only where a
// part is missing, so that go test caches no such skip, and the test runs as soon as the part is installed.
const MaySkip = "HYPERBARRIER_MAY_SKIP"

// Missing ends a test for lack of a part, and says how to get it.
func Missing(t testing.TB, part, remedy string) {
	t.Helper()
	if os.Getenv(MaySkip) == "" {
		t.Fatalf("%s is missing: %s", part, remedy)
	}
	t.Skipf("%s is missing: %s", part, remedy)
}

// packages names the Debian package of each program that is called otherwise.
var packages = map[string]string{"tail": "coreutils"}

// Programs ends a test unless each program is on PATH.
func Programs(t testing.TB, names ...string) {
	t.Helper()
	for _, name := range names {
		if _, err := exec.LookPath(name); err != nil {
			Missing(t, name, "install it on PATH, as by apt-get install "+cmp.Or(packages[name], name))
		}
	}
}
