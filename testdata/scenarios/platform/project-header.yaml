description: X-Project-ID narrows questions, and does nothing else.

objects:
  organization:acme:
    project:p1: [agent:a1, workflow:w1]
    project:p2: [agent:a2]
  organization:globex:
    project:g1: [agent:b1]

grants:
  organization:acme: {owner: olga}
  project:p1: {viewer: vera}

steps:
  - {as: olga, list: objects, expect: [organization:acme, project:p1, agent:a1, workflow:w1, project:p2, agent:a2]}
  - {as: olga, in: p1, list: objects, expect: [project:p1, agent:a1, workflow:w1]}
  - {as: olga, in: p2, list: objects, type: agent, expect: [agent:a2]}
  - {as: olga, in: p1, on: [project:p1, agent:a1], can: read}
  - {as: olga, in: p1, on: [project:p2, agent:a2], cannot: read}
  - {as: olga, in: absent, on: agent:a1, cannot: read}
  - {as: olga, in: absent, list: objects, expect: []}
  - {for: olga, in: p1, on: agent:a2, cannot: read}

  # It gives no access.
  - {as: vera, in: p2, on: [project:p2, agent:a2], cannot: read}
  - {as: vera, in: p2, list: objects, expect: []}
  - {as: olga, in: g1, on: agent:b1, cannot: read}
  - {as: olga, in: g1, list: objects, expect: []}

  # It does not restrict changes.
  - {as: olga, in: p1, grant: viewer, to: vera, on: project:p2, expect: changed}
  - {as: olga, in: p1, set-parent: agent:a3, to: project:p2, expect: changed}
  - {as: vera, on: agent:a3, can: read}
  - {as: olga, in: p1, revoke: viewer, from: vera, on: project:p2, expect: changed}
  - {as: olga, in: p1, delete-all: agent:a3, deleted: 1}
