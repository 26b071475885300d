description: Two projects use the same custom names and ids, and never meet.

objects:
  organization:acme: [project:p1, project:p2, project:p3]

definitions:
  project:p1:
    resources:
      invoice: {actions: [create, read, approve, delete]}
    roles:
      clerk: {allow: [invoice:read]}
  project:p2:
    resources:
      invoice: {actions: [create, read, pay, delete]}
    roles:
      clerk: {allow: ["invoice:*"]}

grants:
  organization:acme: {owner: olga, admin: adam, dev: dev, viewer: vera}
  project:p1: {clerk: ann}
  project:p2: {clerk: ben}

steps:
  - {as: olga, define: resources/invoice, on: organization:acme, body: {actions: [read]}, expect: invalid_request}
  - {as: olga, in: p1, set-parent: [invoice:1, invoice:2], to: project:p1, expect: changed}
  - {as: ben, in: p2, set-parent: invoice:1, to: project:p2, expect: changed}
  - {as: [ann, ben], in: p1, set-parent: invoice:3, to: project:p1, expect: forbidden}

  - {as: ann, in: p1, on: invoice:1, can: read, cannot: [approve, delete]}
  - {as: ann, in: p2, on: invoice:1, cannot: read}
  - {as: ben, in: p2, on: invoice:1, can: [read, pay, delete]}
  - {as: ben, in: p1, on: invoice:1, cannot: read}
  - {as: olga, in: p1, check: pay, on: invoice:1, expect: unknown_name, saying: approve}
  - {as: ann, in: p1, list: objects, expect: [invoice:1, invoice:2]}
  - {as: ben, in: p2, list: objects, type: invoice, expect: [invoice:1]}

  # X-Project-ID is the address of the type.
  - {as: olga, check: read, on: invoice:1, expect: unknown_name, saying: X-Project-ID}
  - {as: olga, in: p3, check: read, on: invoice:1, expect: unknown_name}
  - {as: olga, list: objects, expect: [organization:acme, project:p1, project:p2, project:p3]}

  # Owners and admins have every action. A dev has none, but hands them out.
  - {as: [olga, adam], in: p1, on: invoice:1, can: [read, approve, delete]}
  - {as: [dev, vera], in: p1, on: invoice:1, cannot: read}
  - {as: vera, in: p1, grant: clerk, to: cat, on: invoice:1, expect: forbidden}
  - {as: dev, in: p1, grant: [clerk, invoice:approve], to: cat, on: invoice:1, expect: changed}
  - {as: cat, in: p1, on: invoice:1, can: [read, approve]}
  - {as: cat, in: p1, on: invoice:2, cannot: read}
  - {as: cat, in: p2, on: invoice:1, cannot: read}
  - {in: p1, list: subjects, action: read, on: invoice:1, expect: [user:olga, user:adam, user:ann, user:cat]}
  - {in: p2, list: subjects, action: read, on: invoice:1, expect: [user:olga, user:adam, user:ben]}

  # A pattern covers an action that is defined later, in its own project.
  - {as: dev, define: resources/invoice, on: [project:p1, project:p2], body: {actions: [create, read, approve, pay, delete]}, expect: replaced}
  - {as: ben, in: p2, on: invoice:1, can: approve}
  - {as: ann, in: p1, on: invoice:1, cannot: pay}

  # Changes in one project leave the other alone.
  - {as: ben, in: p2, delete-all: invoice:1}
  - {as: ben, in: p2, on: invoice:1, cannot: read}
  - {as: olga, delete-all: project:p2, cascade: true}
  - {as: [ann, cat], in: p1, on: invoice:1, can: read}
