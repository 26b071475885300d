description: What an admin, an editor and a user may do, and which roles each may assign.
catalog: documents

objects:
  repository:handbook: [documents:intro, documents:salaries]
  repository:other: [documents:plans]

grants:
  repository:handbook: {admin: ada, editor: ed, user: una}
  documents:intro: {admin: intro-ada, editor: intro-ed, user: intro-una}
  repository:other: {admin: otto}

steps:
  - {as: ada, on: repository:handbook, can: [read, update, delete, documents:create, documents:delete]}
  - {as: [ada, intro-ada], on: documents:intro, can: [read, update, delete, "documents:flat-documents:read"]}
  - {as: ed, on: repository:handbook, list: permissions, expect: [documents:create, documents:read, documents:update]}
  - {as: [ed, intro-ed], on: documents:intro, can: [read, update], cannot: delete}
  - {as: una, on: repository:handbook, list: permissions, expect: [documents:read]}
  - {as: [una, intro-una], on: documents:intro, can: read, cannot: [update, delete]}
  - {as: ed, set-parent: documents:draft, to: repository:handbook, expect: changed}
  - {as: una, set-parent: documents:memo, to: repository:handbook, expect: forbidden}

  # A role counts only where it is assigned, even the admin's "*".
  - {as: [intro-ada, intro-ed, intro-una, otto], on: documents:salaries, cannot: read}
  - {as: ada, on: [repository:other, documents:plans], cannot: read}
  - {as: intro-una, list: objects, expect: [documents:intro]}

  # An editor assigns "user", and no role that carries a right to grant.
  - {as: ed, grant: user, to: ann, on: [repository:handbook, documents:intro], expect: changed}
  - {as: ann, on: documents:salaries, can: read, cannot: update}
  - {as: ed, revoke: user, from: ann, on: repository:handbook, expect: changed}
  - {as: intro-ed, grant: user, to: ben, on: documents:intro, expect: changed}
  - {as: intro-ed, grant: user, to: ben, on: [repository:handbook, documents:salaries], expect: forbidden}
  - {as: ed, grant: editor, to: ann, on: [repository:handbook, documents:intro], expect: forbidden, saying: delegate}
  - {as: ed, grant: [admin, documents:update, documents:create], to: ann, on: repository:handbook, expect: forbidden}
  - {as: ed, revoke: editor, from: intro-ed, on: documents:intro, expect: forbidden}

  # A user assigns nothing, not even their own role.
  - {as: una, grant: [user, editor, admin, documents:read], to: cat, on: [repository:handbook, documents:intro], expect: forbidden}
  - {as: cat, list: objects, expect: []}

  # An admin assigns all three, and roles add up.
  - {as: ada, grant: [user, editor, admin], to: dan, on: [repository:handbook, documents:intro], expect: changed}
  - {as: dan, on: repository:handbook, list: roles, expect: [admin, editor, user]}
  - {as: dan, grant: editor, to: cat, on: repository:handbook, expect: changed}
