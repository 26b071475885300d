description: Who is in a set, what that gives them, and when it ends.
catalog: platform-teams

callers:
  eve: {email: Eve@Example.com}
  gus: {groups: [/contractors]}
  nobody: {}

objects:
  organization:acme:
    team:eng:
    team:backend:
    team:oncall:
    project:search: [agent:indexer, agent:ranker]
    project:billing: [secret:bank]

definitions:
  organization:acme:
    roles:
      runner: {allow: [agent:execute]}

grants:
  organization:acme: {owner: olga, member: meg}
  team:backend: {member: [ann, eve@example.com, group:/contractors], maintainer: mia}
  team:eng: {member: [team:backend#member, ed]}

steps:
  # A member is an id, an email, a group, another set, or the holder of a role that extends member.
  - {as: [ann, ed], on: agent:indexer, cannot: read}
  - {as: olga, grant: viewer, to: team:eng#member, on: project:search, expect: changed}
  - {as: olga, grant: viewer, to: team:eng#member, on: project:search, expect: unchanged}
  - {as: [ann, eve, gus, mia, ed], on: agent:indexer, can: read, cannot: write}
  - {as: nobody, on: agent:indexer, cannot: read}
  - {for: gus, on: agent:indexer, can: read}
  - {as: gus, list: objects, expect: [team:backend, team:eng, project:search, agent:indexer, agent:ranker]}
  - list: subjects
    action: read
    on: agent:indexer
    expect: [user:olga, user:meg, team:eng#member, user:ed, team:backend#member, user:ann, user:mia, eve@example.com, group:/contractors]
  - {list: grants, on: project:search, expect: [team:eng#member viewer project:search]}
  - {as: ann, list: roles, on: agent:indexer, expect: [viewer]}
  - as: ann
    list: paths
    action: read
    on: agent:indexer
    expect: [ann → member of team backend → member of team eng → viewer on project search → Workload Reader → agent:read]

  # What an inner team holds does not reach the outer one.
  - {as: olga, grant: developer, to: team:backend#member, on: agent:ranker}
  - {as: ann, on: agent:ranker, can: write}
  - {as: ed, on: agent:ranker, cannot: write}

  # A set holds custom roles and single permissions, on its own object too.
  - {as: olga, grant: [runner, secret:read], to: team:eng#member, on: organization:acme}
  - {as: olga, grant: team:manage, to: team:eng#member, on: team:eng}
  - {as: ann, on: agent:indexer, can: execute}
  - {as: ann, on: secret:bank, can: read, cannot: write}
  - {as: ann, on: team:eng, can: manage}
  - {as: ann, on: team:backend, cannot: manage}
  - {as: olga, revoke: [runner, secret:read], from: team:eng#member, on: organization:acme, expect: changed}
  - {as: ann, on: secret:bank, cannot: read}

  # Only a role on that very object makes a member: neither the organization's member nor its owner is in a team.
  - {as: olga, grant: operator, to: team:oncall#member, on: project:billing}
  - {as: meg, on: secret:bank, cannot: execute}
  - {list: subjects, action: execute, on: secret:bank, expect: [user:olga, team:oncall#member]}

  # The organization's members are a set too. Being in one of its teams does not make one a member.
  - {as: olga, grant: runner, to: organization:acme#member, on: agent:indexer}
  - {as: meg, list: objects, action: execute, expect: [agent:indexer]}
  - {as: ed, on: agent:indexer, cannot: execute}

  # Members are insiders where the set holds something, and are told what they lack.
  - {as: ed, grant: viewer, to: nobody, on: project:search, expect: forbidden, saying: you lack}
  - {as: nobody, grant: viewer, to: nobody, on: project:search, expect: forbidden, saying: or it does not exist}

  # Access ends at the earliest expiry on its path, wherever that is.
  - {as: olga, grant: member, to: ed, on: team:oncall, expires_in: 1h}
  - {as: olga, grant: member, to: team:backend#member, on: team:oncall, expires_in: 2h}
  - {as: olga, grant: member, to: meg, on: team:oncall}
  - {as: olga, grant: operator, to: team:oncall#member, on: project:billing, expires_in: 3h}
  - {as: [ed, ann, meg], on: secret:bank, can: execute}
  - {advance: 1h}
  - {as: ed, on: secret:bank, cannot: execute}
  - {as: olga, for: ed, list: reasons, action: execute, on: secret:bank, expect: [expired]}
  - {as: ann, list: objects, action: execute, type: secret, expect: [secret:bank]}
  - {advance: 1h}
  - {as: ann, on: secret:bank, cannot: execute}
  - {as: ann, list: objects, action: execute, type: secret, expect: []}
  - {list: subjects, action: execute, on: secret:bank, expect: [user:olga, team:oncall#member, user:meg]}
  - {advance: 1h}
  - {as: meg, on: secret:bank, cannot: execute}
  - {list: subjects, action: execute, on: secret:bank, expect: [user:olga]}

  # A member may leave, but may not give up what the team holds.
  - {as: ann, revoke: developer, from: team:backend#member, on: agent:ranker, expect: forbidden}
  - {as: eve, revoke: member, from: eve@example.com, on: team:backend, expect: changed}
  - {as: eve, on: agent:indexer, cannot: read}

  # Taking out an inner team takes out its members.
  - {as: olga, revoke: member, from: team:backend#member, on: team:eng}
  - {as: ann, list: objects, type: agent, expect: [agent:ranker]}
  - {as: ed, on: agent:indexer, can: read}
