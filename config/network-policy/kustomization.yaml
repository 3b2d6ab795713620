# Apply this in each namespace that holds verifications.
resources:
  - network-policy.yaml
