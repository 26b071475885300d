description: Where a definition can be used, which names it may take, and when it can be deleted.

objects:
  organization:acme:
    project:p1: [agent:a1]
    project:p2: [agent:a2]
  organization:globex:
  organization:nowhere:

grants:
  organization:acme: {owner: olga, viewer: vera}
  project:p1: {admin: pat}
  organization:globex: {owner: gina}

steps:
  - {as: [vera, pat, gina], define: roles/runner, on: organization:acme, body: {allow: [agent:execute]}, expect: forbidden}
  - {as: gina, list: definitions, kind: roles, on: [organization:acme, organization:nowhere], expect: forbidden}
  - {as: olga, define: roles/runner, on: organization:acme, body: {allow: [agent:fly]}, expect: unknown_name}
  - {as: olga, define: roles/runner, on: organization:acme, body: {allows: [agent:read]}, expect: invalid_request}
  - {as: olga, define: roles/runner, on: organization:acme, body: {allow: [agent:read]}, expect: created}
  - {as: pat, define: roles/local, on: project:p1, body: {allow: [agent:write]}, expect: created}

  # A definition is usable in its scope and below, and an edit is in effect at once.
  - {as: olga, grant: runner, to: ann, on: [organization:acme, project:p1, agent:a1], expect: changed}
  - {as: olga, grant: local, to: ben, on: [project:p1, agent:a1], expect: changed}
  - {as: olga, grant: local, to: ben, on: [organization:acme, project:p2, agent:a2], expect: unknown_name}
  - {as: gina, grant: runner, to: ann, on: organization:globex, expect: unknown_name}
  - {as: ann, on: [agent:a1, agent:a2], can: read, cannot: execute}
  - {as: olga, define: roles/runner, on: organization:acme, body: {allow: [agent:execute]}, expect: replaced}
  - {as: ann, on: [agent:a1, agent:a2], can: execute, cannot: read}

  # No name shadows one above, below or built in, in any spelling. Neighbours may share one.
  - {as: pat, define: roles/runner, on: project:p1, body: {allow: [agent:read]}, expect: conflict}
  - {as: pat, define: roles/Runner, on: project:p1, body: {allow: [agent:read]}, expect: conflict}
  - {as: olga, define: roles/local, on: organization:acme, body: {allow: [agent:read]}, expect: conflict}
  - {as: olga, define: permissions/runner, on: project:p2, body: {resource: agent, action: read}, expect: conflict}
  - {as: olga, define: roles/viewer, on: [organization:acme, project:p1], body: {allow: [agent:write]}, expect: conflict}
  - {as: olga, define: groups/API Key Dev, on: organization:acme, body: {permissions: [agent:read]}, expect: conflict}
  - {as: olga, define: resources/api_key, on: project:p1, body: {actions: [read]}, expect: conflict}
  - {undefine: roles/viewer, on: organization:acme, expect: conflict}
  - {as: olga, define: roles/local, on: project:p2, body: {allow: [agent:read]}, expect: created}
  - {as: gina, define: roles/runner, on: organization:globex, body: {allow: [agent:delete]}, expect: created}
  - {as: ann, on: agent:a1, cannot: delete}

  # What is in use cannot be deleted, and the refusal says by what.
  - {as: pat, define: resources/invoice, on: project:p1, body: {actions: [create, read, approve, delete]}}
  - {as: pat, define: permissions/sign-off, on: project:p1, body: {resource: invoice, action: approve}}
  - {as: pat, define: groups/signers, on: project:p1, body: {permissions: [sign-off]}}
  - {as: pat, define: roles/controller, on: project:p1, body: {groups: [signers]}}
  - {as: pat, grant: controller, to: cat, on: project:p1}
  - {as: pat, grant: controller, to: dan, on: project:p1, expires_in: 1h}
  - {as: pat, undefine: resources/invoice, on: project:p1, expect: in_use, saying: sign-off}
  - {as: pat, define: resources/invoice, on: project:p1, body: {actions: [read]}, expect: in_use, saying: sign-off}
  - {as: pat, undefine: permissions/sign-off, on: project:p1, expect: in_use, saying: signers}
  - {as: pat, undefine: groups/signers, on: project:p1, expect: in_use, saying: controller}
  - {as: pat, undefine: roles/controller, on: project:p1, expect: in_use, saying: cat}
  - {as: [cat, dan], on: project:p1, can: invoice:approve}

  # A role that is deleted and made again is a new role.
  - {as: pat, revoke: controller, from: cat, on: project:p1}
  - {advance: 1h}
  - {as: vera, undefine: roles/controller, on: project:p1, expect: forbidden}
  - {as: pat, undefine: roles/controller, on: project:p1}
  - {as: pat, undefine: roles/controller, on: project:p1, expect: not_found}
  - {as: pat, define: roles/controller, on: project:p1, body: {allow: [agent:read]}, expect: created}
  - {as: [cat, dan], on: agent:a1, cannot: read}

  - {as: pat, undefine: groups/signers, on: project:p1}
  - {as: pat, grant: sign-off, to: cat, on: project:p1}
  - {as: pat, undefine: permissions/sign-off, on: project:p1, expect: in_use}
  - {as: pat, revoke: sign-off, from: cat, on: project:p1}
  - {as: pat, undefine: permissions/sign-off, on: project:p1}
  - {as: pat, in: p1, set-parent: invoice:1, to: project:p1}
  - {as: pat, undefine: resources/invoice, on: project:p1, expect: in_use}
  - {as: pat, in: p1, delete-all: invoice:1}
  - {as: pat, undefine: resources/invoice, on: project:p1}
  - {as: pat, check: invoice:read, on: project:p1, expect: unknown_name}
