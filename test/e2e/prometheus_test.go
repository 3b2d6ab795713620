//go:build e2e

package e2e

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

const prometheusAddress = "127.0.0.1:9090"

// monitoringKind stands in for a CRD of the Prometheus Operator, whose part startPrometheus plays.
const monitoringKind = `apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata: {name: %[2]s.monitoring.coreos.com}
spec:
  group: monitoring.coreos.com
  scope: Namespaced
  names: {kind: %[1]s, plural: %[2]s}
  versions: [{name: v1, served: true, storage: true, schema: {openAPIV3Schema: {type: object, x-kubernetes-preserve-unknown-fields: true}}}]
`

const prometheusSettings = `global: {scrape_interval: 2s, evaluation_interval: 2s}
rule_files: [%s]
scrape_configs:
  - job_name: hyperbarrier
    scheme: %s
    authorization: {credentials: %s}
    tls_config: {insecure_skip_verify: %s}
    static_configs: [{targets: [%s]}]
`

// startPrometheus scrapes as the release's ServiceMonitor says, and evaluates its PrometheusRule.
func (u user) startPrometheus() {
	u = u.in(system)
	const monitor = "servicemonitor/hyperbarrier"
	endpoint := func(path string) string {
		return u.kubectl("get", monitor, "-o", "jsonpath={.spec.endpoints[0]."+path+"}")
	}
	services := u.selector(monitor, ".spec.selector") // a Service's endpoints have its labels
	port := u.await(`\d+`, "get", "endpointslices", "-l", services, "-o", `jsonpath={.items[0].ports[?(@.name=="`+endpoint("port")+`")].port}`)
	targets := u.await(`^\S+,\S+,$`, "get", "endpointslices", "-l", services, "-o", "jsonpath={range .items[*].endpoints[*]}{.addresses[0]}:"+port+",{end}")
	token := u.secretValue(endpoint("authorization.credentials.name"), endpoint("authorization.credentials.key"))
	rules := u.file(u.kubectl("get", "prometheusrule/hyperbarrier", "-o", "jsonpath={.spec}"))
	settings := fmt.Sprintf(prometheusSettings, rules, endpoint("scheme"), token, endpoint("tlsConfig.insecureSkipVerify"), targets)
	u.startProcess("prometheus", "--config.file="+u.file(settings), "--storage.tsdb.path="+u.TempDir(), "--web.listen-address="+prometheusAddress)
}

// awaitSample waits until a query has a result.
func (u user) awaitSample(query string) {
	u.Helper()
	u.eventually("Prometheus has a sample of "+query, func() bool {
		out, err := exec.Command("promtool", "query", "instant", "http://"+prometheusAddress, query).Output()
		return err == nil && strings.Contains(string(out), "=>")
	})
}

func TestEcosystemPrometheusScrapesTheManagersAndSeesTheFirstFailure(t *testing.T) {
	u := newUser(t, "watched")
	for _, kind := range []string{"ServiceMonitor", "PrometheusRule"} {
		crd := u.file(fmt.Sprintf(monitoringKind, kind, strings.ToLower(kind)+"s"))
		u.kubectl("apply", "-f", crd)
		u.kubectl("wait", "--for=condition=Established", "-f", crd)
	}
	defer u.upgrade()
	// The log level is there to bring new managers, which have counted nothing.
	u.upgrade("metrics.serviceMonitor.enabled=true", "metrics.alerts.enabled=true", "logLevel=warn")
	u.awaitNewManagers()
	u.startPrometheus()
	u.awaitSample(`sum(up) == 2`)
	u.awaitSample(`count(hyperbarrier_searches_running) == 1`)

	u.applyRoom()
	u.awaitRoomVerified()
	u.awaitSample(`hyperbarrier_verifications{object_namespace="watched", state="Verified"} == 1`)
	u.awaitSample(`hyperbarrier_verification_oldest_unfinished_seconds{object_namespace="watched"} == 0`)
	u.awaitSample(`count(count by (controller) (controller_runtime_reconcile_errors_total{controller=~"hyperverification|barriersearch"})) == 2`)

	const firing = `ALERTS{alertname="HyperbarrierSolversFail", alertstate="firing"}`
	u.awaitSample("absent(" + firing + ")")
	u.kubectl("apply", "-f", u.file(u.read("config/samples/room-barrier.yaml")+"  solver: {resources: {limits: {memory: 6Mi}}}\n"))
	u.awaitSample(firing + ` and on () sum(hyperbarrier_search_duration_seconds_count{outcome="Failed"}) == 1`)

	var dashboard struct {
		Panels []struct{ Targets []struct{ Expr string } }
	}
	if err := json.Unmarshal([]byte(u.read("config/dashboards/grafana.json")), &dashboard); err != nil || len(dashboard.Panels) == 0 {
		t.Fatalf("the dashboard has no panels: %v", err)
	}
	for _, panel := range dashboard.Panels {
		for _, target := range panel.Targets {
			u.awaitSample(strings.ReplaceAll(target.Expr, "$namespace", u.namespace))
		}
	}
}

func TestEcosystemPromtoolFiresEachAlert(t *testing.T) {
	const rules, cases = "config/dashboards/alerts.yaml", "config/dashboards/alerts_test.yaml"
	u := user{TB: t}
	u.run("promtool", "check", "rules", "--lint-fatal", rules)
	u.run("promtool", "test", "rules", cases)
	for _, alert := range regexp.MustCompile(`- alert: (\w+)`).FindAllStringSubmatch(u.read(rules), -1) {
		if !regexp.MustCompile(`alertname: ` + alert[1] + `\s+exp_alerts:\s+- `).MatchString(u.read(cases)) {
			t.Errorf("no case fires %s", alert[1])
		}
	}
}
