namespace: hyperbarrier-system
namePrefix: hyperbarrier-
resources:
  - ../crd
  - ../rbac
  - ../manager
