description: A resource and a role that are added later are already covered by the admin's "*".
catalog: documents

objects:
  repository:handbook: [documents:intro]

grants:
  repository:handbook: {admin: ada, editor: ed, user: una}

steps:
  - {as: ada, in: handbook, check: audit-trail:read, on: repository:handbook, expect: unknown_name}
  - {as: [ed, una], define: resources/audit-trail, on: repository:handbook, body: {actions: [create, read]}, expect: forbidden}
  - {as: ada, define: resources/audit-trail, on: repository:handbook, body: {actions: [create, read]}, expect: created}
  - {as: ada, in: handbook, set-parent: audit-trail:march, to: repository:handbook}

  # The admin's role has not changed, and has it. The others do not.
  - {as: ada, in: handbook, on: [repository:handbook, audit-trail:march], can: audit-trail:read}
  - {as: [ed, una], in: handbook, on: [repository:handbook, audit-trail:march], cannot: audit-trail:read}

  - {as: ada, define: roles/auditor, on: repository:handbook, body: {allow: [audit-trail:read]}, expect: created}
  - {as: ada, on: repository:handbook, list: definitions, kind: roles, expect: [admin (system), editor (system), user (system), auditor]}
  - {as: [ed, una], grant: auditor, to: una, on: repository:handbook, expect: forbidden, saying: "audit-trail:read"}
  - {as: ada, grant: auditor, to: aud, on: repository:handbook, expect: changed}
  - {as: aud, on: repository:handbook, list: permissions, expect: [audit-trail:read]}
  - {as: aud, in: handbook, list: objects, expect: [audit-trail:march]}

  # A user gets the trail as a second role, with no promotion.
  - {as: ada, grant: auditor, to: una, on: repository:handbook, expect: changed}
  - {as: una, on: repository:handbook, list: permissions, expect: [audit-trail:read, documents:read]}
  - {as: una, grant: auditor, to: ed, on: repository:handbook, expect: forbidden}

  # An editor can be given the one permission instead.
  - {as: ada, grant: audit-trail:read, to: ed, on: repository:handbook, expect: changed}
  - {as: ed, in: handbook, on: audit-trail:march, can: read}
