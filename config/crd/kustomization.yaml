resources:
  - bases/hyperbarrier.dev_barriersearches.yaml
  - bases/hyperbarrier.dev_hyperverifications.yaml
