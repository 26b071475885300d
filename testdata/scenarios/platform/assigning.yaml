description: Who may assign and revoke what, and that repeating a change changes nothing.

callers:
  eve: {email: eve@example.com, groups: [/eng]}
  backend: {registrar: true}
  gateway: {checker: true}
  root: {admin: true}

objects:
  organization:acme:
    project:p1: [agent:a1, agent:a2]
    project:p2:
  organization:nowhere:

grants:
  organization:acme: {owner: olga, admin: adam, dev: dev, viewer: vera}
  project:p1: {admin: pat, developer: dan}
  agent:a1: {admin: amy}
  organization:globex: {owner: gina}

steps:
  - {as: olga, grant: viewer, to: ann, on: organization:acme, expect: changed}
  - {as: olga, grant: viewer, to: user:ann, on: organization:acme, expect: unchanged}
  - {as: ann, on: agent:a1, can: read, cannot: write}
  - {as: olga, revoke: viewer, from: ann, on: organization:acme, expect: changed}
  - {as: ann, on: agent:a1, cannot: read}
  - {as: olga, revoke: viewer, from: ann, on: organization:acme, expect: unchanged}
  - {as: olga, set-parent: agent:a3, to: project:p1, expect: changed}
  - {as: olga, set-parent: agent:a3, to: project:p1, expect: unchanged}

  # A relation is a role or a permission, and never part of the structure.
  - {as: [olga, root], grant: [parent, emperor], to: ann, on: project:p1, expect: unknown_name}
  - {as: olga, grant: operator, to: ann, on: organization:acme, expect: unknown_name, saying: viewer}
  - {as: olga, grant: developer, to: ann, on: organization:acme, expect: changed}
  - {as: olga, revoke: dev, from: ann, on: organization:acme, expect: changed}

  # An admin assigns every role but owner, and the refusal names what is missing.
  - {as: olga, grant: [owner, admin, dev, viewer, member], to: ben, on: organization:acme, expect: changed}
  - {as: adam, grant: [admin, dev, viewer, member], to: cat, on: organization:acme, expect: changed}
  - {as: adam, revoke: [admin, dev, viewer, member], from: cat, on: organization:acme, expect: changed}
  - {as: adam, grant: owner, to: adam, on: organization:acme, expect: forbidden, saying: "tag:create"}
  - {as: adam, revoke: owner, from: ben, on: organization:acme, expect: forbidden}
  - {as: [dev, vera, gina, backend, gateway], grant: viewer, to: cat, on: [organization:acme, project:p1], expect: forbidden}
  - {as: [dev, gina, backend, gateway], revoke: viewer, from: vera, on: organization:acme, expect: forbidden}
  - {as: gina, grant: [viewer, emperor], to: gina, on: [organization:acme, organization:nowhere], expect: forbidden}
  - {as: cat, list: objects, expect: []}

  # The right to assign reaches down, and not up or sideways.
  - {as: pat, grant: [admin, member, developer, operator, viewer], to: fay, on: [project:p1, agent:a1], expect: changed}
  - {as: pat, grant: viewer, to: fay, on: [project:p2, organization:acme], expect: forbidden}
  - {as: amy, grant: operator, to: hal, on: agent:a1, expect: changed}
  - {as: amy, grant: operator, to: hal, on: [agent:a2, project:p1], expect: forbidden}
  - {as: dan, grant: viewer, to: hal, on: project:p1, expect: forbidden}

  # Anyone may give up what is granted to their id or email, but not to their group.
  - {as: olga, grant: viewer, to: eve, on: project:p2}
  - {as: olga, grant: operator, to: eve@example.com, on: project:p2}
  - {as: olga, grant: developer, to: group:/eng, on: project:p2}
  - {as: eve, revoke: viewer, from: eve, on: project:p2, expect: changed}
  - {as: eve, revoke: operator, from: EVE@example.com, on: project:p2, expect: changed}
  - {as: eve, revoke: developer, from: group:/eng, on: project:p2, expect: forbidden}
  - {as: eve, on: project:p2, list: roles, expect: [developer]}
  - {as: vera, revoke: viewer, from: vera, on: organization:acme, expect: changed}
  - {as: vera, revoke: viewer, from: vera, on: organization:acme, expect: unchanged}

  # A platform admin makes any change, and has no permission for it.
  - {as: root, grant: owner, to: ian, on: organization:initech, expect: changed}
  - {as: [root, gateway, backend], on: [organization:initech, agent:a1], cannot: read}
