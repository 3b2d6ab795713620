# For promtool test rules. Series have a sample each minute, and a check without exp_alerts expects silence.
rule_files: [alerts.yaml]
tests:
  - name: the leader goes
    interval: 1m
    input_series:
      - {series: hyperbarrier_searches_running, values: 0x20 stale}
    alert_rule_test:
      - {eval_time: 30m, alertname: HyperbarrierNoLeader}
      - eval_time: 32m
        alertname: HyperbarrierNoLeader
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "No hyperbarrier manager is leading, so nothing is being verified."}

  - name: one namespace has unexpected verdicts, one is blocked, and one is well
    interval: 1m
    input_series:
      - {series: 'hyperbarrier_verifications{object_namespace="plant", state="Violated", ready="False"}', values: 2x20}
      - {series: 'hyperbarrier_verifications{object_namespace="mesh", state="Blocked", ready="False"}', values: 1x20}
      - {series: 'hyperbarrier_verifications{object_namespace="well", state="Violated", ready="True"}', values: 1x20}
    alert_rule_test:
      - {eval_time: 4m, alertname: HyperbarrierUnexpectedVerdict}
      - eval_time: 6m
        alertname: HyperbarrierUnexpectedVerdict
        exp_alerts:
          - exp_labels: {severity: warning, object_namespace: plant, state: Violated}
            exp_annotations: {summary: "2 verifications in plant are Violated, which they did not expect."}
      - {eval_time: 14m, alertname: HyperbarrierBlocked}
      - eval_time: 16m
        alertname: HyperbarrierBlocked
        exp_alerts:
          - exp_labels: {severity: warning, object_namespace: mesh}
            exp_annotations: {summary: Solver pods in mesh cannot start. The Ready condition names the cause.}

  - name: the queue does not empty
    interval: 1m
    input_series:
      - {series: hyperbarrier_searches_queued, values: 0x10 3x130}
    alert_rule_test:
      - {eval_time: 125m, alertname: HyperbarrierQueueStaysLong}
      - eval_time: 135m
        alertname: HyperbarrierQueueStaysLong
        exp_alerts:
          - exp_labels: {severity: info}
            exp_annotations: {summary: Searches have been waiting for two hours. Raise maxSearches if the cluster has room.}

  - name: the first solver fails
    interval: 1m
    input_series:
      - {series: 'hyperbarrier_search_duration_seconds_count{task="Pairs", outcome="Failed"}', values: 0x10 1x50}
      - {series: 'hyperbarrier_search_duration_seconds_count{task="Pairs", outcome="NotFound"}', values: 0+1x60}
    alert_rule_test:
      - {eval_time: 10m, alertname: HyperbarrierSolversFail}
      - eval_time: 11m
        alertname: HyperbarrierSolversFail
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Solver pods have failed, most often for want of memory."}
      - {eval_time: 45m, alertname: HyperbarrierSolversFail}

  - name: one controller fails at the longest backoff, one fails once, and one is another operator's
    interval: 1m
    input_series:
      - {series: 'controller_runtime_reconcile_errors_total{controller="barriersearch"}', values: 0 1x16 2x16 3x16}
      - {series: 'controller_runtime_reconcile_errors_total{controller="hyperverification"}', values: 0 1x50}
      - {series: 'controller_runtime_reconcile_errors_total{controller="kustomization"}', values: 0+1x50}
    alert_rule_test:
      - {eval_time: 19m, alertname: HyperbarrierReconcileErrors}
      - eval_time: 32m
        alertname: HyperbarrierReconcileErrors
        exp_alerts:
          - exp_labels: {severity: warning, controller: barriersearch}
            exp_annotations: {summary: The barriersearch controller keeps failing. The manager's log has the errors.}

  - name: a verification gets no verdict
    interval: 1m
    input_series:
      - {series: 'hyperbarrier_verification_oldest_unfinished_seconds{object_namespace="plant"}', values: 0+60x130}
      - {series: 'hyperbarrier_verification_oldest_unfinished_seconds{object_namespace="busy"}', values: 300x130}
    alert_rule_test:
      - {eval_time: 120m, alertname: HyperbarrierVerificationStuck}
      - eval_time: 130m
        alertname: HyperbarrierVerificationStuck
        exp_alerts:
          - exp_labels: {severity: warning, object_namespace: plant}
            exp_annotations: {summary: A verification in plant has had no verdict for 2h 10m 0s. Its Ready condition says what it waits for.}
