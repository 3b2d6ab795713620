# Prometheus alert rules. The chart wraps them in a PrometheusRule.
groups:
  - name: hyperbarrier
    rules:
      - alert: HyperbarrierNoLeader
        expr: absent(hyperbarrier_searches_running)
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: No hyperbarrier manager is leading, so nothing is being verified.
      - alert: HyperbarrierUnexpectedVerdict
        expr: sum by (object_namespace, state) (hyperbarrier_verifications{ready="False", state!="Blocked"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} verifications in {{ $labels.object_namespace }} are {{ $labels.state }}, which they did not expect."
      - alert: HyperbarrierBlocked
        expr: sum by (object_namespace) (hyperbarrier_verifications{state="Blocked"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Solver pods in {{ $labels.object_namespace }} cannot start. The Ready condition names the cause.
      - alert: HyperbarrierQueueStaysLong
        expr: sum(hyperbarrier_searches_queued) > 0
        for: 2h
        labels: {severity: info}
        annotations:
          summary: Searches have been waiting for two hours. Raise maxSearches if the cluster has room.
      - alert: HyperbarrierSolversFail
        expr: sum(increase(hyperbarrier_search_duration_seconds_count{outcome="Failed"}[30m])) > 0
        labels: {severity: warning}
        annotations:
          summary: Solver pods have failed, most often for want of memory.
      - alert: HyperbarrierReconcileErrors
        # Retries back off to one in 17 minutes, so the window is longer than that. The wait is longer still, so a lone error passes.
        expr: sum by (controller) (increase(controller_runtime_reconcile_errors_total{controller=~"hyperverification|barriersearch"}[20m])) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: The {{ $labels.controller }} controller keeps failing. The manager's log has the errors.
      - alert: HyperbarrierVerificationStuck
        expr: max by (object_namespace) (hyperbarrier_verification_oldest_unfinished_seconds) > 2 * 60 * 60
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A verification in {{ $labels.object_namespace }} has had no verdict for {{ $value | humanizeDuration }}. Its Ready condition says what it waits for.
