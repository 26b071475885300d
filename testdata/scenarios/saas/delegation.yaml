description: Owners and admins hand out what they hold, as system roles, custom roles or single permissions.
catalog: saas

objects:
  tenant:acme: [project:web]

grants:
  tenant:acme: {owner: olga, admin: adam, reviewer: rita, developer: dave, readonly: rory}
  tenant:globex: {owner: gina}

steps:
  - {as: olga, grant: [owner, admin, reviewer, developer, readonly], to: ann, on: [tenant:acme, project:web], expect: changed}
  - {as: adam, grant: [admin, reviewer, developer, sessions.export], to: ben, on: [tenant:acme, project:web], expect: changed}
  - {as: adam, grant: readonly, to: ben, on: [tenant:acme, project:web], expect: changed}
  - {as: adam, grant: [owner, billing.update, tenants.delete], to: adam, on: [tenant:acme, project:web], expect: forbidden}
  - {as: adam, revoke: owner, from: ann, on: tenant:acme, expect: forbidden}
  - {as: [rita, dave, rory], grant: [readonly, sessions.view], to: cat, on: tenant:acme, expect: forbidden}
  - {as: cat, on: tenant:acme, list: permissions, expect: []}

  # A custom role is any subset of the permissions.
  - {as: olga, define: roles/finance, on: tenant:acme, body: {allow: [billing.view, billing.update]}, expect: created}
  - {as: olga, grant: finance, to: cat, on: tenant:acme}
  - {as: cat, on: [tenant:acme, project:web], list: permissions, expect: [billing:view, billing:update]}
  - {as: gina, grant: finance, to: cat, on: tenant:globex, expect: unknown_name}
  - as: olga
    on: project:web
    list: definitions
    kind: roles
    expect: [finance, owner (system), admin (system), reviewer (system), developer (system), readonly (system)]

  # Defining needs settings.update, and gives no way round an admin's exceptions.
  - {as: [rita, dave, rory], define: roles/support, on: tenant:acme, body: {allow: [sessions.view]}, expect: forbidden}
  - {as: adam, define: roles/support, on: tenant:acme, body: {allow: ["sessions:*"]}, expect: created}
  - {as: adam, define: roles/support, on: tenant:acme, body: {allow: [billing.update]}, expect: forbidden, saying: "billing:update"}
  - {as: adam, define: roles/support, on: tenant:acme, body: {allow: ["*"]}, expect: forbidden}
  - {as: adam, define: roles/support, on: tenant:acme, body: {allow: ["billing:*"]}, expect: forbidden}
  - {as: adam, define: roles/support, on: tenant:acme, body: {allow: ["*:update"]}, expect: forbidden}
  - {as: adam, grant: finance, to: adam, on: tenant:acme, expect: forbidden}
  - {as: adam, on: tenant:acme, cannot: [billing.update, tenants.delete]}
