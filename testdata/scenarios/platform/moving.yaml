description: Who may move an object, and what goes with it.

objects:
  organization:acme:
    project:p1: [agent:a1, agent:a2]
    project:p2:
    project:p3: [agent:a3]
  organization:globex: [project:g1]
  account:olga:

definitions:
  organization:acme:
    groups:
      runners: {permissions: [agent:execute]}
    roles:
      acme-reader: {allow: [agent:read]}
  project:p1:
    roles:
      p1-reader: {allow: [agent:read]}
  project:p3:
    roles:
      p3-runner: {groups: [runners]}

grants:
  organization:acme: {owner: [olga, otto], admin: adam}
  organization:globex: {owner: gina, admin: [olga, adam]}
  account:olga: {owner: [olga, adam]}
  project:p1: {admin: [pat, max], developer: dan, viewer: one}
  project:p2: {developer: [pat, dan, amy], viewer: [two, max]}
  agent:a1: {admin: amy, operator: opal, p1-reader: ria, acme-reader: rex}
  project:p3: {acme-reader: rex, p3-runner: ron, viewer: vic}

steps:
  # Within a tenant: "delete" on the object, and "create" on both parents.
  - {as: dan, set-parent: agent:a1, to: project:p2, expect: conflict}
  - {as: amy, set-parent: agent:a1, to: project:p2, expect: conflict}
  - {as: max, set-parent: agent:a1, to: project:p2, expect: forbidden}
  - {as: [one, ria], on: agent:a1, can: read}
  - {as: pat, set-parent: agent:a1, to: project:p2, expect: changed}
  - {as: [two, opal, rex], on: agent:a1, can: read}
  - {as: [one, ria], on: agent:a1, cannot: read}

  # The assignment of the old parent's role is deleted, so it does not come back.
  - {as: olga, set-parent: agent:a1, to: project:p1, expect: changed}
  - {as: [ria, two], on: agent:a1, cannot: read}
  - {list: grants, on: agent:a1, expect: [user:amy admin agent:a1, user:opal operator agent:a1, user:rex acme-reader agent:a1]}

  # To another tenant: the old one's owner, with "create" on the new parent.
  - {as: [adam, gina], set-parent: agent:a1, to: project:g1, expect: conflict}
  - {as: otto, set-parent: agent:a1, to: project:g1, expect: forbidden}
  - {as: olga, set-parent: agent:a1, to: project:g1, expect: changed}
  - {as: [gina, opal], on: agent:a1, can: read}
  - {as: [otto, one, rex], on: agent:a1, cannot: read}

  # A scope moves on the same terms, unless it would strand a definition.
  - {as: adam, set-parent: project:p3, to: organization:globex, expect: conflict}
  - {as: olga, set-parent: project:p3, to: organization:globex, expect: conflict, saying: runners}
  - {as: [otto, rex], on: agent:a3, can: read}
  - {as: olga, define: roles/p3-runner, on: project:p3, body: {allow: [agent:execute]}}
  - {as: gina, define: roles/p3-runner, on: organization:globex, body: {allow: [agent:write]}}
  - {as: olga, set-parent: project:p3, to: organization:globex, expect: conflict, saying: shadow}
  - {as: gina, undefine: roles/p3-runner, on: organization:globex}
  - {as: gina, define: roles/acme-reader, on: organization:globex, body: {allow: [agent:read]}}
  - {as: olga, set-parent: project:p3, to: organization:globex, expect: changed}
  - {as: [gina, vic], on: agent:a3, can: read}
  - {as: ron, on: agent:a3, can: execute, cannot: write}
  - {as: [otto, rex], on: agent:a3, cannot: read}

  # A scope with no parent needs its own owner.
  - {as: adam, set-parent: organization:acme, to: account:olga, expect: conflict}
  - {as: adam, on: organization:acme, cannot: transfer-ownership}
  - {as: olga, set-parent: organization:acme, to: account:olga, expect: changed}
  - {as: adam, on: organization:acme, can: transfer-ownership}
