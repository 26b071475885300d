description: What delete-all removes, and who may use a deleted id again.

callers:
  backend: {registrar: true}

objects:
  organization:acme:
    project:p1: [agent:a1, agent:a2, agent:a3]
    project:p2: [agent:b1, secret:s1]
    project:p3: [agent:c1]
  organization:globex: [project:g1]
  agent:nowhere:

definitions:
  project:p1:
    roles:
      runner: {allow: [agent:execute]}

grants:
  organization:acme: {owner: olga, dev: dev}
  organization:globex: {owner: gina}
  project:p1: {developer: dan, runner: ron}
  agent:a1: {viewer: [ann, group:/eng]}
  agent:a2: {viewer: ben}
  agent:b1: {viewer: cat}

steps:
  - {as: [dan, ann, gina], delete-all: agent:a1, expect: forbidden}
  - {as: gina, delete-all: agent:nowhere, expect: forbidden}
  # Two grants, and the link to the parent.
  - {as: olga, delete-all: agent:a1, deleted: 3}
  - {as: [olga, ann], on: agent:a1, cannot: read}

  # The id stays reserved for its tenant, where it starts empty.
  - {as: [gina, backend], set-parent: agent:a1, to: project:g1, expect: conflict}
  - {as: olga, set-parent: agent:a1, to: project:p3, expect: changed}
  - {as: ann, on: agent:a1, cannot: read}
  - {as: olga, list: grants, on: agent:a1, expect: []}

  # A registrar deletes what is not a scope. A platform admin may reuse the id elsewhere.
  - {as: backend, delete-all: project:p1, expect: forbidden}
  - {as: backend, delete-all: agent:a3, deleted: 1}
  - {set-parent: agent:a3, to: project:g1, expect: changed}
  - {as: gina, on: agent:a3, can: read}

  # Without cascade the children stay, with their own grants, and inherit nothing.
  - {as: olga, delete-all: project:p1}
  - {as: ben, on: agent:a2, can: read}
  - {as: [olga, dan], on: [project:p1, agent:a2], cannot: read}
  - {as: gina, set-parent: project:p1, to: organization:globex, expect: conflict}

  # The new project has none of the old one's children, grants, definitions or trail.
  - {as: olga, set-parent: project:p1, to: organization:acme, expect: changed}
  - {as: olga, list: audit, on: project:p1, expect: [olga set-parent applied]}
  - {as: olga, in: p1, list: objects, expect: [project:p1]}
  - {as: dan, on: project:p1, cannot: read}
  - {as: olga, grant: runner, to: ron, on: project:p1, expect: unknown_name}
  - {as: dev, set-parent: agent:a2, to: project:p1, expect: conflict}
  - {as: gina, set-parent: agent:a2, to: project:g1, expect: conflict}
  - {as: olga, set-parent: agent:a2, to: project:p1, expect: changed}
  - {as: [olga, ben], on: agent:a2, can: read}

  # Cascade needs "delete" on all below. A dev deletes projects, but not workloads.
  - {as: dev, delete-all: project:p2, cascade: true, expect: forbidden}
  - {as: [dev, cat], on: agent:b1, can: read}
  - {as: olga, delete-all: project:p2, cascade: true, deleted: 4}
  - {as: [olga, cat], on: [project:p2, agent:b1, secret:s1], cannot: read}
  - {as: gina, set-parent: agent:b1, to: project:g1, expect: conflict}
  - {as: dev, delete-all: project:p3}
