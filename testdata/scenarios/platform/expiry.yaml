description: A grant ends at its instant on every route, and cannot outlast its giver's right.

objects:
  organization:acme:
    project:p1: [agent:a1]

definitions:
  organization:acme:
    roles:
      reader: {allow: [agent:read]}

grants:
  organization:acme: {owner: olga}

steps:
  - {as: olga, grant: viewer, to: ann, on: project:p1, expires_in: -1s, expect: invalid_request}
  - {as: olga, grant: admin, to: ann, on: project:p1, expires_in: 1h}
  - {as: olga, grant: admin, to: ann, on: project:p1, expires_in: 1h, expect: unchanged}
  - {as: olga, grant: reader, to: ben, on: project:p1, expires_in: 1h}
  - {as: olga, grant: agent:read, to: cat, on: agent:a1, expires_in: 1h}

  - {as: ann, grant: viewer, to: dan, on: project:p1, expect: forbidden}
  - {as: ann, grant: viewer, to: dan, on: project:p1, expires_in: 1h1s, expect: forbidden}
  - {as: ann, grant: admin, to: ann, on: [project:p1, agent:a1], expires_in: 2h, expect: forbidden}
  - {as: ann, grant: viewer, to: dan, on: project:p1, expires_in: 1h, expect: changed}

  - {advance: 59m59s}
  - {as: [ann, ben, cat, dan], on: agent:a1, can: read}
  - {list: subjects, action: read, on: agent:a1, expect: [user:olga, user:ann, user:ben, user:cat, user:dan]}
  - {advance: 1s}
  - {as: [ann, ben, cat, dan], on: agent:a1, cannot: read}
  - {as: [ann, ben, cat, dan], list: objects, expect: []}
  - {as: [ann, ben, cat, dan], list: permissions, on: agent:a1, expect: []}
  - {list: subjects, action: read, on: agent:a1, expect: [user:olga]}
  - {list: grants, on: [project:p1, agent:a1], expect: []}
  - {as: ann, set-parent: agent:a2, to: project:p1, expect: forbidden}
  - {as: ann, grant: viewer, to: dan, on: project:p1, expires_in: 1s, expect: forbidden}
  - {as: ann, list: grants, on: project:p1, expect: forbidden}
  - {as: olga, revoke: viewer, from: dan, on: project:p1, expect: unchanged}

  # Granting again lengthens, shortens or lifts the expiry.
  - {as: olga, grant: viewer, to: ann, on: project:p1, expires_in: 1h, expect: changed}
  - {as: olga, grant: viewer, to: ann, on: project:p1, expires_in: 2d, expect: changed}
  - {as: olga, grant: viewer, to: ben, on: project:p1, expect: changed}
  - {as: olga, grant: viewer, to: ben, on: project:p1, expires_in: 1h, expect: changed}
  - {as: olga, grant: viewer, to: cat, on: project:p1, expires_in: 1h, expect: changed}
  - {as: olga, grant: viewer, to: cat, on: project:p1, expect: changed}
  - {as: [ann, ben, cat], on: agent:a1, can: read}
  - {advance: 1d}
  - {as: [ann, cat], on: agent:a1, can: read}
  - {as: ben, on: agent:a1, cannot: read}
  - {advance: 1d}
  - {list: subjects, action: read, on: agent:a1, expect: [user:olga, user:cat]}

  # An edit cannot outlast its author's right either.
  - {as: olga, grant: admin, to: tim, on: organization:acme, expires_in: 1h}
  - {as: olga, grant: reader, to: tim, on: organization:acme}
  - {as: tim, define: roles/reader, on: organization:acme, body: {allow: [agent:read, agent:delete]}, expect: forbidden}
  - {advance: 1h}
  - {as: tim, on: agent:a1, can: read, cannot: delete}
