description: Removing all that somebody holds on a scope and below it, or else nothing.

callers:
  lea: {email: lea@example.com, groups: [/eng]}

objects:
  organization:acme:
    project:p1: [agent:a1]
    project:p2: [agent:a2]

definitions:
  organization:acme:
    roles:
      runner: {allow: [agent:execute]}

grants:
  organization:acme: {owner: [olga, otto], admin: adam, dev: dev, member: lea}
  project:p1: {admin: pat, developer: [lea, otto], viewer: lea@example.com}
  project:p2: {runner: lea, viewer: lea@example.com}
  agent:a1: {agent:delete: lea}
  agent:a2: {viewer: group:/eng}
  organization:globex: {owner: gina, viewer: lea}

steps:
  - {as: [dev, gina, pat], revoke-all: lea, on: organization:acme, expect: forbidden}
  - {as: olga, revoke-all: lea, on: agent:a1, expect: unknown_name}

  # It reaches down from the scope, and takes only the names that it is given.
  - {as: pat, revoke-all: lea, on: project:p1, deleted: 2}
  - {list: grants, on: agent:a1, expect: []}
  - {as: lea, list: roles, on: project:p1, expect: [member, viewer]}
  - {as: adam, revoke-all: lea, also: [LEA@example.com], on: organization:acme, deleted: 4}
  - {as: lea, list: objects, expect: [agent:a2, organization:globex]}
  - {as: lea, on: agent:a2, cannot: execute}
  - {as: adam, revoke-all: lea, also: [lea@example.com], on: organization:acme, deleted: 0}
  - {as: adam, revoke-all: group:/eng, on: organization:acme, deleted: 1}

  # If one revocation would be refused, none is made.
  - {as: adam, revoke-all: otto, on: organization:acme, expect: forbidden}
  - {as: olga, revoke-all: otto, also: [olga], on: organization:acme, expect: last_owner}
  - {as: otto, list: roles, on: project:p1, expect: [owner, developer]}
  - {as: olga, revoke-all: otto, on: organization:acme, deleted: 2}

  # Anyone may leave.
  - {as: lea, revoke-all: lea, on: organization:globex, deleted: 1}
  - {as: lea, list: objects, expect: []}
