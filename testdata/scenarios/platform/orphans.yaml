description: What a deleted scope leaves behind stays its tenant's, and inherits nothing.

callers:
  backend: {registrar: true}

objects:
  account:corp:
    organization:acme:
      project:p1: [agent:a1, agent:a2, agent:a3, user-session:s1]
      project:p2:
      project:p3:
  organization:globex: [project:g1]

grants:
  account:corp: {owner: carl}
  organization:acme: {owner: olga, admin: adam}
  organization:globex: {owner: gina}
  project:p3: {admin: tim}
  agent:a1: {admin: amy, viewer: lea}
  agent:a2: {viewer: [ben, lea]}

steps:
  - {as: adam, delete-all: project:p1}
  - {as: [carl, olga, adam], on: agent:a1, cannot: read}
  - {as: olga, on: organization:acme, cannot: agent:read, context: {resource: {id: a1}}}

  # Owners see the orphans, and who holds what on them.
  - as: [olga, carl]
    list: children
    on: organization:acme
    expect: [project:p2, project:p3, agent:a1 (orphan), agent:a2 (orphan), agent:a3 (orphan), user-session:s1 (orphan)]
  - {as: adam, list: children, on: organization:acme, expect: [project:p2, project:p3]}
  - {as: olga, list: grants, on: agent:a2, inherited: true, expect: [user:ben viewer agent:a2, user:lea viewer agent:a2]}
  - {as: [adam, gina], list: grants, on: agent:a2, expect: forbidden}

  # They revoke there, and revoke-all reaches there.
  - {as: amy, grant: operator, to: opal, on: agent:a1}
  - {as: olga, revoke: operator, from: opal, on: agent:a1, expect: changed}
  - {as: adam, revoke-all: lea, on: organization:acme, deleted: 2}
  - {as: olga, grant: viewer, to: opal, on: agent:a1, expect: forbidden}

  # Only owners attach or delete them, even those that no permission registers.
  - {as: [adam, tim], set-parent: agent:a1, to: project:p3, expect: conflict}
  - {as: gina, set-parent: agent:a1, to: project:g1, expect: conflict}
  - {as: [adam, gina], delete-all: agent:a2, expect: forbidden}
  - {as: olga, set-parent: [agent:a1, user-session:s1], to: project:p2, expect: changed}
  - {as: olga, set-parent: user-session:s1, to: project:p2, expect: unchanged}
  - {as: [olga, adam, amy], on: agent:a1, can: read}
  - {as: olga, delete-all: agent:a2, deleted: 1}
  - {as: backend, set-parent: agent:a2, to: project:g1, expect: conflict}
  - {as: backend, set-parent: agent:a2, to: project:p2, expect: changed}

  # An owner who expires frees nothing, and keeps nothing.
  - {as: olga, grant: owner, to: tim, on: organization:acme, expires_in: 1h}
  - {as: tim, set-parent: agent:a3, to: project:p3, expect: forbidden, saying: would gain}
  - {as: [tim, adam], delete-all: organization:acme, expect: forbidden, saying: no expiry}
  - {as: adam, delete-all: organization:acme, cascade: true, expect: forbidden}

  # The orphans of a deleted tenant go to the tenant above, and not to one that reuses its id.
  - {as: olga, delete-all: organization:acme}
  - {as: carl, set-parent: organization:acme, to: account:corp}
  - {as: carl, list: children, on: organization:acme, expect: []}
  - {as: carl, list: children, on: account:corp, expect: [organization:acme, agent:a3 (orphan), project:p2 (orphan), project:p3 (orphan)]}
  - {as: carl, revoke: admin, from: tim, on: project:p3, expect: changed}
  - {as: carl, set-parent: project:p3, to: organization:acme, expect: changed}
  - {as: carl, delete-all: account:corp, cascade: true}
  - {as: amy, on: agent:a1, cannot: read}
