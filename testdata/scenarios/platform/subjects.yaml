description: A caller is its id, its email and its groups, and only some may ask about others.

callers:
  eve: {email: Eve@Example.COM}
  Ann:
  gus: {groups: [/sales, /eng]}
  nested: {groups: [/eng/platform, /ENG]}
  id-like-an-email: {id: eve@example.com}
  id-like-a-group: {id: "group:/eng"}
  gateway: {checker: true}
  backend: {registrar: true}

objects:
  organization:acme:
    project:p1: [agent:a1, "agent:agent:acme:p1:bot", "artifact:s3://b/k#v2", "agent:*"]
    project:p2: [agent:a2]

grants:
  organization:acme: {owner: olga, admin: adam, dev: dev}
  project:p1: {admin: pat, viewer: [ann, EVE@example.com], operator: group:/eng}
  agent:a2: {viewer: ["*", auth0|42, Zoë Q]}
  "agent:*": {viewer: stan}
  organization:globex: {owner: gina}

steps:
  # An id is case-sensitive, an email is not, and a group is its exact name.
  - {as: [ann, eve, gus], on: agent:a1, can: read}
  - {as: [Ann, nested, id-like-an-email, id-like-a-group], on: agent:a1, cannot: read}
  - {as: gus, list: objects, type: project, action: execute, expect: [project:p1]}
  - {as: olga, grant: viewer, to: eve@EXAMPLE.com, on: project:p1, expect: unchanged}

  # "user:" forces an id.
  - {as: olga, grant: operator, to: user:eve@example.com, on: project:p2}
  - {as: olga, grant: operator, to: "user:group:/eng", on: project:p2}
  - {as: [id-like-an-email, id-like-a-group], on: project:p2, can: execute}
  - {as: [eve, gus], on: project:p2, cannot: execute}

  # No id means anything special, and each comes back as it was sent.
  - {as: ["*", auth0|42, Zoë Q], on: agent:a2, can: read}
  - {as: [ann, stan], on: agent:a2, cannot: read}
  - {as: stan, list: objects, expect: ["agent:*"]}
  - {as: ann, list: objects, expect: [project:p1, agent:a1, "agent:agent:acme:p1:bot", "artifact:s3://b/k#v2", "agent:*"]}

  # A checker asks about anyone, and so does an owner or admin of the object.
  - {as: [gateway, olga, adam, pat], for: gus, on: agent:a1, can: execute, cannot: write}
  - {as: [gateway, pat], for: eve, on: agent:a1, can: read, cannot: execute}
  - {as: gateway, for: gus, list: objects, type: project, expect: [project:p1]}
  - {as: [gateway, pat], for: eve, list: roles, on: agent:a1, expect: [viewer]}
  - {as: [dev, ann, gina, backend], for: olga, check: read, on: agent:a1, expect: forbidden}
  - {as: pat, for: olga, check: read, on: [agent:a2, organization:acme], expect: forbidden}
  - {as: [ann, gina], for: olga, list: objects, expect: forbidden}
  - {as: [ann, gina], for: olga, list: permissions, on: project:p1, expect: forbidden}

  # The same callers see who holds what.
  - as: [gateway, olga, pat]
    list: subjects
    action: execute
    on: agent:a1
    expect: [user:olga, user:adam, user:dev, user:pat, group:/eng]
  - as: [gateway, pat]
    list: grants
    on: project:p1
    expect: [user:pat admin project:p1, user:ann viewer project:p1, eve@example.com viewer project:p1, group:/eng operator project:p1]
  - as: adam
    list: grants
    on: agent:a2
    inherited: true
    expect:
      - user:olga owner organization:acme
      - user:adam admin organization:acme
      - user:dev dev organization:acme
      - user:eve@example.com operator project:p2
      - user:group:/eng operator project:p2
      - user:* viewer agent:a2
      - user:auth0|42 viewer agent:a2
      - user:Zoë Q viewer agent:a2
  - {as: [dev, gina, backend], list: subjects, action: read, on: agent:a1, expect: forbidden}
  - {as: [dev, gina, backend], list: grants, on: project:p1, expect: forbidden}
  - {as: [dev, gina, backend], list: audit, on: project:p1, expect: forbidden}

  - {as: olga, revoke: viewer, from: eve@example.com, on: project:p1, expect: changed}
  - {as: olga, revoke: operator, from: group:/eng, on: project:p1, expect: changed}
  - {as: [eve, gus], on: agent:a1, cannot: read}
