description: A right under a prerequisite is used only while that is met, and passes it on.
catalog: ../../catalogs/guards/prerequisites.yaml

callers:
  zoe: {}

objects:
  workspace:acme:
    team:crew:
    folder:top: [document:memo]
    folder:free:

definitions:
  workspace:acme:
    roles:
      scribe: {allow: [document:write]}
      copier: {allow: [print-if-trained]}

grants:
  workspace:acme: {owner: olga, member: [ann, mo], trained: tina, visitor: vis, inspector: [tina, ian]}
  team:crew: {member: ann}
  folder:top: {editor: [ann, out, vis, tim, mo], printer: [tina, pru], manager: max}
  folder:free: {editor: mo, reader: mo}

steps:
  # It is handed out under the same prerequisite, or more, and never without.
  - {as: ann, grant: [editor, expert, guest], to: zoe, on: folder:top}
  - {as: ann, grant: [reader, scribe, document:write], to: ann, on: folder:top, expect: forbidden}
  - {as: ann, grant: reader, to: team:crew#member, on: folder:top, expect: forbidden}
  - {as: ann, grant: filed-reader, to: ann, on: document:memo, expect: forbidden}
  - {as: tina, grant: [printer, copier, print-if-trained], to: zoe, on: folder:top}
  - {as: tina, grant: document:print, to: tina, on: folder:top, expect: forbidden}
  - {as: zoe, on: document:memo, can: read, cannot: [write, print]}

  # Whoever holds it with no prerequisite hands it out with one, and need not meet that.
  - {as: max, grant: [editor, print-if-trained], to: zoe, on: document:memo}

  # While it is missing, the role makes no change and no insider. A change has no context to meet it by.
  - {as: [out, vis], grant: editor, to: zoe, on: folder:top, expect: forbidden}
  - {as: [out, vis], revoke: editor, from: ann, on: folder:top, expect: forbidden}
  - {as: [out, vis], set-parent: document:new, to: folder:top, expect: forbidden}
  - {as: [out, vis], delete-all: document:memo, expect: forbidden}
  - {as: out, grant: editor, to: zoe, on: folder:top, expect: forbidden, saying: or it does not exist}
  - {as: out, list: reasons, action: write, on: document:memo, expect: [prerequisite_missing workspace:enter]}
  - {as: ian, list: grants, on: folder:free, expect: forbidden}
  - {as: tina, list: grants, on: folder:free, expect: [user:mo editor folder:free, user:mo reader folder:free]}

  # A named permission's prerequisite holds back only that right.
  - {as: pru, grant: reader, to: zoe, on: folder:top}
  - {as: pru, grant: print-if-trained, to: pru, on: folder:top, expect: forbidden}

  # Its holder may still give the role up.
  - {as: out, revoke: editor, from: out, on: folder:top, expect: changed}

  # A named permission that is granted by itself is such a role.
  - {as: olga, grant: print-if-trained, to: out, on: folder:top}
  - {as: out, grant: reader, to: zoe, on: folder:top, expect: forbidden, saying: or it does not exist}
  - {as: out, revoke: print-if-trained, from: out, on: folder:top, expect: changed}

  # A move does not shed a prerequisite.
  - {as: mo, set-parent: document:memo, to: folder:free, expect: forbidden, saying: document:read}

  # Nor does an edit of a definition.
  - {as: tina, define: roles/copier, on: workspace:acme, body: {allow: [document:print]}, expect: forbidden}

  # The right expires with the longest proof of its prerequisite.
  - {as: olga, grant: member, to: tim, on: workspace:acme, expires_in: 1h}
  - {as: tim, grant: editor, to: ann, on: document:memo, expect: forbidden, saying: outlast}
  - {as: tim, grant: editor, to: ann, on: document:memo, expires_in: 2h, expect: forbidden}
  - {as: olga, grant: member, to: team:crew#member, on: workspace:acme}
  - {as: olga, grant: member, to: tim, on: team:crew, expires_in: 2h}
  - {as: tim, grant: editor, to: ann, on: document:memo, expires_in: 2h}
  - {as: tim, grant: guest, anyone: true, on: document:memo, expires_in: 3h, expect: forbidden}
  - {advance: 2h}
  - {as: tim, grant: editor, to: ann, on: document:memo, expires_in: 1m, expect: forbidden}
