description: What revoke-all and delete-all do to sets, and what a reused id starts with.
catalog: platform-teams

objects:
  account:holdings:
    organization:acme:
      team:eng:
      team:backend:
      project:search: [agent:indexer]
      project:billing:
    organization:labs: [team:research]

definitions:
  organization:acme:
    roles:
      runner: {allow: [agent:execute]}

grants:
  account:holdings: {owner: hal}
  organization:acme: {owner: olga, admin: adam, viewer: team:eng#member}
  team:backend: {member: [ann, ben]}
  team:eng: {member: [team:backend#member, ed]}
  team:research: {member: ria}
  project:search: {operator: ann, developer: team:eng#member}
  project:billing: {operator: team:backend#member, viewer: [team:research#member, organization:labs#member]}
  agent:indexer: {runner: team:eng#member}

steps:
  # revoke-all on a project leaves ann in her teams, and says what she keeps above, on and below it.
  - as: olga
    revoke-all: ann
    on: project:search
    deleted: 1
    remaining:
      - team:eng#member viewer organization:acme
      - team:eng#member developer project:search
      - team:eng#member runner agent:indexer
  - {as: ann, on: agent:indexer, can: write}

  # On the organization it takes her out of its teams.
  - {as: olga, revoke-all: ann, on: organization:acme, deleted: 1, remaining: []}
  - {as: ann, list: objects, expect: []}

  # For a set it takes what the set holds, and leaves its members in it.
  - {as: olga, revoke-all: team:backend#member, on: project:billing, deleted: 1, remaining: [team:eng#member viewer organization:acme]}
  - {as: ben, on: project:billing, can: read, cannot: execute}
  - {list: grants, on: team:backend, expect: [user:ben member team:backend]}

  # Deleting a team removes its link, its two members and the three grants of its set.
  - {as: adam, delete-all: team:eng, deleted: 6}
  - {as: [ben, ed], on: agent:indexer, cannot: [read, execute]}
  - {list: grants, on: [project:search, agent:indexer], expect: []}
  - {as: olga, undefine: roles/runner, on: organization:acme}

  # A new team with that id has neither the members nor the grants.
  - {as: adam, set-parent: team:eng, to: organization:acme}
  - {as: adam, grant: member, to: zoe, on: team:eng}
  - {as: zoe, list: objects, expect: [team:eng]}
  - {list: subjects, action: read, on: project:search, expect: [user:hal, user:olga, user:adam]}

  # Nor is a new inner team in the teams that the old one was in.
  - {as: olga, grant: member, to: team:backend#member, on: team:eng}
  - {as: olga, delete-all: team:backend}
  - {as: olga, set-parent: team:backend, to: organization:acme}
  - {as: olga, grant: member, to: ben, on: team:backend}
  - {as: ben, list: objects, expect: [team:backend]}

  # A cascade removes what the sets of all its objects hold, in other tenants too.
  - {as: ria, on: project:billing, can: read}
  - {as: hal, delete-all: organization:labs, cascade: true}
  - {list: grants, on: project:billing, expect: []}
  - {as: hal, set-parent: organization:labs, to: account:holdings}
  - {as: hal, set-parent: team:research, to: organization:labs}
  - {as: hal, grant: member, to: ria, on: [team:research, organization:labs]}
  - {as: ria, on: project:billing, cannot: read}
