resources:
  - role.yaml
  - bindings.yaml
  - leader-election.yaml
  - metrics-reviewer.yaml
  - metrics-reader.yaml
  - view.yaml
  - edit.yaml
