description: An object has one parent, and registering a known one does not take it over.

callers:
  backend: {registrar: true}

objects:
  organization:acme:
    project:p1: [agent:a1]
    project:p2:
  organization:globex: [project:g1]
  project:nowhere:

grants:
  organization:acme: {owner: olga, dev: dev, viewer: vera}
  project:p1: {developer: dan}
  project:p2: {developer: pia}
  organization:globex: {owner: gina}

steps:
  # Registering needs "create" for the type on the parent.
  - {as: dan, set-parent: agent:a2, to: project:p1, expect: changed}
  - {as: [vera, pia, gina], set-parent: agent:a3, to: project:p1, expect: forbidden}
  - {as: gina, set-parent: agent:a3, to: project:nowhere, expect: forbidden}
  - {as: dan, set-parent: secret:s1, to: project:p1, expect: forbidden, saying: "secret:create"}
  - {as: olga, set-parent: secret:s1, to: project:p1, expect: changed}
  - {as: dev, set-parent: project:p3, to: organization:acme, expect: changed}
  - {as: vera, list: objects, type: agent, expect: [agent:a1, agent:a2]}

  # The catalogue says what may sit under what.
  - {as: olga, set-parent: [agent:a3, organization:sub], to: organization:acme, expect: unknown_name}
  - {as: olga, set-parent: project:p2, to: project:p1, expect: unknown_name}
  - {as: olga, set-parent: agent:a3, to: agent:a1, expect: unknown_name, saying: project}

  # A known object stays where it is.
  - {as: pia, set-parent: agent:a1, to: project:p2, expect: conflict}
  - {as: gina, set-parent: agent:a1, to: project:g1, expect: conflict}
  - {as: gina, set-parent: project:p1, to: organization:globex, expect: conflict}
  - {as: [pia, gina], on: agent:a1, cannot: read}
  - {as: dan, on: agent:a1, can: write}

  # So does one that is known only by a grant.
  - {grant: admin, to: lou, on: agent:loose}
  - {as: gina, set-parent: agent:loose, to: project:g1, expect: conflict}
  - {grant: owner, to: gina, on: account:gina}
  - {as: gina, set-parent: organization:acme, to: account:gina, expect: conflict}
  - {as: gina, on: [agent:loose, organization:acme], cannot: read}

  # The caller is the creator, and only a registrar names another.
  - {as: dev, set-parent: api-key:mine, to: project:p1}
  - {as: olga, set-parent: api-key:hers, to: project:p1}
  - {as: dev, set-parent: api-key:forged, to: project:p1, created_by: olga, expect: forbidden}
  - {as: backend, set-parent: api-key:issued, to: project:p1, created_by: dev}
  - {as: dev, set-parent: api-key:hers, to: project:p1, expect: unchanged}
  - {as: dev, list: objects, type: api-key, action: delete, expect: [api-key:mine, api-key:issued]}

  # A registrar registers what nobody may create, but no scope, and it moves nothing.
  - {as: olga, set-parent: [user:dev, user-session:s1], to: organization:acme, expect: forbidden}
  - {as: backend, set-parent: [user:dev, user-session:s1], to: organization:acme, expect: changed}
  - {as: backend, set-parent: project:p4, to: organization:acme, expect: forbidden}
  - {as: backend, set-parent: agent:a1, to: project:p1, expect: unchanged}
  - {as: backend, set-parent: agent:a1, to: project:p2, expect: conflict}
