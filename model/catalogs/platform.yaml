version: 1
name: platform
description: The grant and workloads catalogues as one, with the roles of each reaching into the other.

# The later one wins, so "inspect" and "definitions" are those of grant.
include: [workloads, grant]

scopes:
  organization:
    roles:
      dev:
        extends: project/developer
      viewer:
        groups: [Workload Reader]

  project:
    roles:
      admin:
        extends: organization/admin
      # Operator, developer and member extend viewer.
      viewer:
        groups:
          - User Common
          - Project Common
          - Resource Common
          - Role Common
          - Group Common
          - Permission Common
          - Tag Common
          - Project User Common
          - User Session Common
          - User Authentication Method Common
        # Not "API Key Common", which would let a reader exchange keys.
        allow: [api-key:query]
