description: One permission can be granted in place of a role.

objects:
  organization:acme:
    project:p1: [agent:a1, agent:a2, workflow:w1]
    project:p2: [agent:a3]

grants:
  organization:acme: {owner: olga, admin: adam, dev: dev}

steps:
  - {as: adam, grant: agent:execute, to: ann, on: agent:a1, expect: changed}
  - {as: adam, grant: Agent.Execute, to: ann, on: agent:a1, expect: unchanged}
  - {as: ann, list: permissions, on: agent:a1, expect: [agent:execute]}
  - {as: ann, on: agent:a1, can: [execute, can_execute], cannot: read}
  - {as: ann, on: agent:a2, cannot: execute}

  # On a scope it reaches all of that kind below.
  - {as: adam, grant: agent:read, to: ben, on: project:p1}
  - {as: ben, list: objects, expect: [agent:a1, agent:a2]}
  - {as: ben, on: [project:p1, workflow:w1, agent:a3], cannot: read}
  - {as: adam, grant: api-key:create, to: ben, on: organization:acme}
  - {as: ben, set-parent: api-key:k1, to: project:p2, expect: changed}

  # It takes the same right as a role, and carries none.
  - {as: [dev, ben], grant: agent:read, to: cat, on: project:p1, expect: forbidden}
  - {as: adam, grant: [tag:create, organization:transfer-ownership], to: adam, on: organization:acme, expect: forbidden}
  - {as: olga, grant: tag:create, to: adam, on: organization:acme, expect: changed}
  - {as: adam, on: organization:acme, can: tag:create}
  - {as: adam, grant: tag:create, to: cat, on: organization:acme, expect: forbidden}
  - {as: olga, grant: agent:fly, to: cat, on: project:p1, expect: unknown_name}

  # A named permission keeps its condition.
  - {as: adam, grant: delete-own-api-key, to: ben, on: organization:acme}
  - {as: adam, set-parent: api-key:k2, to: project:p2}
  - {as: ben, list: objects, type: api-key, action: delete, expect: [api-key:k1]}

  # Access is a union: each source is revoked on its own.
  - {as: adam, grant: operator, to: ann, on: agent:a1}
  - {as: adam, revoke: agent:execute, from: ann, on: agent:a1, expect: changed}
  - {as: ann, on: agent:a1, can: execute}
  - {as: adam, revoke: operator, from: ann, on: agent:a1, expect: changed}
  - {as: ann, on: agent:a1, cannot: execute}
