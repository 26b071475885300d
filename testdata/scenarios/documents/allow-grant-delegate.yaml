description: The three rights one at a time, and patterns over nested permissions.
catalog: documents

objects:
  repository:handbook: [documents:intro]

definitions:
  repository:handbook:
    roles:
      grants-reading: {grant: [documents:read]}
      grants-all: {allow: ["*"], grant: ["*"]}
      delegates-reading: {delegate: [documents:read]}
      delegates-all: {delegate: ["*"]}
      grants-writing: {grant: [documents:create, documents:read, documents:update]}
      writer: {allow: [documents:create, documents:update]}
      everything: {allow: ["*"]}
      all-documents: {allow: ["documents:*"]}
      all-flat: {allow: ["documents:flat-documents:*"]}
      read-flat: {allow: ["documents:flat-documents:read"]}
      read-any: {allow: ["*:read"]}
      grants-each:
        grant: [documents:create, documents:read, documents:update, documents:delete, "documents:flat-documents:read"]

grants:
  repository:handbook:
    admin: ada
    editor: ed
    user: una
    grants-reading: grace
    grants-all: gus
    delegates-reading: dora
    delegates-all: dell
    grants-writing: will
    grants-each: each
    everything: p1
    all-documents: p2
    all-flat: p3
    read-flat: p4
    read-any: p5

steps:
  # Only "allow" passes a check, but what one may give one may take.
  - {as: [grace, dora, dell], on: documents:intro, cannot: read}
  - {as: grace, grant: user, to: grace, on: documents:intro, expect: changed}
  - {as: grace, on: documents:intro, can: read}

  # "grant" gives roles that only allow, however much it covers.
  - {as: gus, grant: [user, writer, everything], to: ann, on: repository:handbook, expect: changed}
  - {as: [gus, will], grant: [editor, admin, grants-reading], to: ann, on: repository:handbook, expect: forbidden}
  - {as: grace, grant: grants-reading, to: ann, on: repository:handbook, expect: forbidden}
  - {as: [ed, grace], grant: writer, to: ben, on: repository:handbook, expect: forbidden, saying: "documents:update"}
  - {as: will, grant: writer, to: ben, on: repository:handbook, expect: changed}

  # "delegate" gives any of the three rights, and needs no "grant" beside it.
  - {as: dell, grant: [user, editor, admin], to: cat, on: repository:handbook, expect: changed}
  - {as: dora, grant: [user, grants-reading, delegates-reading], to: dan, on: repository:handbook, expect: changed}
  - {as: dora, grant: editor, to: dan, on: repository:handbook, expect: forbidden}

  # Each of these patterns reaches the nested permission; documents:read does not.
  - {as: [p1, p2, p3, p4, p5], on: [repository:handbook, documents:intro], can: "documents:flat-documents:read"}
  - {as: [una, ed], on: documents:intro, cannot: "documents:flat-documents:read"}
  - {as: [p3, p4], on: documents:intro, cannot: read}
  - {as: p2, on: repository:handbook, can: [documents:create, documents:read, documents:update, documents:delete], cannot: read}
  - {as: p5, on: repository:handbook, can: [read, documents:read], cannot: documents:update}

  # Rights to all that a pattern matches today do not cover the pattern.
  - {as: each, grant: [writer, read-flat], to: eve, on: repository:handbook, expect: changed}
  - {as: each, grant: [all-documents, all-flat], to: eve, on: repository:handbook, expect: forbidden}

  # A role that nobody holds gives nothing, and an edit reaches its holders at once.
  - {as: ada, define: roles/cleaner, on: repository:handbook, body: {allow: [documents:delete]}, expect: created}
  - {as: ben, on: documents:intro, cannot: delete}
  - {as: ada, define: roles/writer, on: repository:handbook, body: {allow: ["documents:*"]}, expect: replaced}
  - {as: ben, on: documents:intro, can: delete}
