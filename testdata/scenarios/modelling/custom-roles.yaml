catalog: ../../catalogs/modelling/custom-roles.yaml

objects:
  organization:acme: [team:support, service:shop, service:ledger]

grants:
  organization:acme: {owner: olga, lead: lee}
  team:support: {member: [ann, ben]}

steps:
  # A customer defines a role. Giving it to a team needs delegate, and a lead has only grant.
  - {as: lee, define: roles/on-call, on: organization:acme, body: {allow: [service:read, service:restart]}}
  - {as: lee, grant: on-call, to: team:support#member, on: service:shop, expect: forbidden}
  - {as: olga, grant: on-call, to: team:support#member, on: service:shop}
  - {as: [ann, ben], on: service:shop, can: [read, restart], cannot: deploy}
  - {as: ann, list: objects, action: restart, expect: [service:shop]}
  - {list: subjects, action: restart, on: service:shop, expect: [team:support#member, user:ann, user:ben, user:lee, user:olga]}

  # An edit reaches the whole team, so what it adds needs delegate too.
  - as: lee
    define: roles/on-call
    on: organization:acme
    body: {allow: [service:read, service:restart, service:deploy]}
    expect: forbidden
  - as: olga
    define: roles/on-call
    on: organization:acme
    body: {allow: [service:read, service:restart, service:deploy]}
  - {as: ben, on: service:shop, can: deploy}
  - {as: ben, on: service:ledger, cannot: deploy}

  # The role stays for as long as the team holds it.
  - {as: olga, undefine: roles/on-call, on: organization:acme, expect: in_use}
  - {as: olga, delete-all: team:support}
  - {as: olga, undefine: roles/on-call, on: organization:acme}
