//go:build e2e

package e2e

import (
	"fmt"
	"net/http/cgi"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"
)

const gitSource = `apiVersion: source.toolkit.fluxcd.io/v1
kind: GitRepository
metadata: {name: flux-system}
spec: {url: %s, ref: {branch: main}, interval: 2s}
`

const plantRelease = `apiVersion: v1
kind: ConfigMap
metadata: {name: controller, namespace: plant}
data: {version: %q}
`

func (u user) startFlux() {
	for _, controller := range []string{"source-controller", "kustomize-controller"} {
		crds := filepath.Join(u.pinnedSource("flux", "github.com/fluxcd/"+controller), "config/crd/bases")
		u.kubectl("apply", "--server-side", "-f", crds)
		u.kubectl("wait", "--for=condition=Established", "-f", crds)
	}
	const artifacts = "127.0.0.1:9091"
	u.startProcess(u.pinnedTool("source-controller"), "--metrics-addr=0", "--health-addr=0",
		"--storage-path="+u.TempDir(), "--storage-addr="+artifacts, "--storage-adv-addr="+artifacts)
	u.startProcess(u.pinnedTool("kustomize-controller"), "--metrics-addr=0", "--health-addr=0", "--requeue-dependency=2s")
}

// serveRepository makes an empty git repository, and serves it as a forge would.
func (u user) serveRepository() (folder, url string) {
	folder = u.TempDir()
	u.run("git", "init", "--initial-branch=main", folder)
	server := httptest.NewServer(&cgi.Handler{
		Path: filepath.Join(strings.TrimSpace(u.run("git", "--exec-path")), "git-http-backend"),
		Env:  []string{"GIT_PROJECT_ROOT=" + folder, "GIT_HTTP_EXPORT_ALL=1"},
	})
	u.Cleanup(server.Close)
	return folder, server.URL + "/.git"
}

func TestEcosystemFluxHoldsAReleaseBackUntilTheSuiteIsMended(t *testing.T) {
	flux, plant := newUser(t, "flux-system"), newUser(t, "plant")
	flux.startFlux()
	repository, url := flux.serveRepository()
	// commit returns the revision of a release, and of a suite that claims a bound on the room's temperature.
	commit := func(version, bound string) string {
		flux.writeFile(filepath.Join(repository, "suite/room.yaml"), strings.Replace(flux.read(room), "T <= 25", "T <= "+bound, 1))
		flux.writeFile(filepath.Join(repository, "release/controller.yaml"), fmt.Sprintf(plantRelease, version))
		flux.run("git", "-C", repository, "add", ".")
		flux.run("git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", version)
		return strings.TrimSpace(flux.run("git", "-C", repository, "rev-parse", "HEAD"))
	}
	const ready = `{range .status.conditions[?(@.type=="Ready")]}{.status}/{.reason}: {.message}{end}`
	// The gate's timeout is far longer than this waits, so Flux must take the verdict as final.
	awaitHeldBack := func(revision string) {
		t.Helper()
		flux.await(revision+` False/HealthCheckFailed: .*HyperVerification/plant/room-robustness status: 'Failed'`,
			"get", "kustomization/proofs", "-o", "jsonpath={.status.lastAttemptedRevision} "+ready)
		plant.awaitRoom("Violated/False")
		flux.await(`^False/DependencyNotReady`, "get", "kustomization/release", "-o", "jsonpath="+ready)
	}
	released := []string{"get", "configmap/controller", "--ignore-not-found", "-o", "jsonpath={.data.version}"}

	violated := commit("1", "22")
	flux.kubectl("apply", "-f", flux.file(fmt.Sprintf(gitSource, url)), "-f", "config/gitops/flux/gate.yaml")
	awaitHeldBack(violated)
	plant.expect(`^$`, released...)

	commit("2", "25")
	plant.await(`^2$`, released...)
	plant.expect(`^Verified$`, "get", "hv/room-robustness", "-o", "jsonpath={.status.verdict}")

	// The last verdict must not let the next release through.
	awaitHeldBack(commit("3", "22"))
	plant.expect(`^2$`, released...)
}
