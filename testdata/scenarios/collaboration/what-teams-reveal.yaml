description: A team tells nothing to those who have left it or are of another tenant, and an orphan does not lock it.
catalog: collaboration

objects:
  workspace:acme:
    team:eng:
    folder:old: [document:kept]
    folder:plans: [document:plan, document:shared]
  workspace:globex: [team:partners, team:takeover]
  document:unknown:

grants:
  workspace:acme: {owner: olga, admin: adam}
  document:kept: {viewer: team:eng#member}
  document:shared: {viewer: team:partners#member, owner: gus}
  team:partners: {member: team:takeover#member}
  team:takeover: {maintainer: bob}

steps:
  - {as: olga, grant: member, to: tim, on: team:eng, expires_in: 1h}
  - advance: 2h
  - {as: olga, grant: editor, to: team:eng#member, on: document:plan}
  - {as: tim, list: reasons, action: read, on: [document:plan, document:unknown], expect: [no_role]}
  - {as: olga, for: tim, list: reasons, action: read, on: document:plan, expect: [expired]}

  - as: gus
    for: bob
    list: paths
    action: read
    on: document:shared
    expect: [bob → member of team partners → viewer on document shared → document:read]
  - as: bob
    list: paths
    action: read
    on: document:shared
    expect: [bob → maintainer of team takeover → member of team partners → viewer on document shared → document:read]
  - {as: gus, list: subjects, action: read, on: document:shared, expect: [team:partners#member, user:adam, user:bob, user:gus, user:olga]}
  - {list: subjects, action: read, on: document:shared, expect: [team:partners#member, team:takeover#member, user:adam, user:bob, user:gus, user:olga]}

  # An owner could attach the orphan, and so may hand out what the team holds on it.
  - {as: olga, delete-all: folder:old}
  - {as: adam, grant: member, to: zoe, on: team:eng, expect: forbidden, saying: "viewer on document 'kept'"}
  - {as: olga, grant: [member, maintainer], to: zoe, on: team:eng}
