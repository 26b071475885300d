description: When a prerequisite is met, and how each answer shows one that is not.
catalog: ../../catalogs/guards/prerequisites.yaml

callers:
  eve: {email: eve@example.com}
  gus: {groups: [/staff]}
  stranger: {}

objects:
  workspace:acme:
    team:crew:
    document:loose:
    folder:top:
      document:memo:
      folder:sub: [document:note]
    folder:lobby: [document:notice]
  workspace:globex:
  folder:stray: [document:lost]

grants:
  workspace:acme:
    owner: olga
    member: [ann, eve, team:crew#member]
    trained: [tina, tom]
    visitor: vis
    neighbour: ned
    circular: cy
    member-if-trained: tom
  workspace:globex: {member: out}
  team:crew: {member: group:/staff}
  folder:top: {editor: [ann, out, vis, ned, cy, tom], opener: bo, browser: bo}
  folder:stray: {editor: ann}

steps:
  # A role counts while its holder has the permission on the nearest object of that kind.
  - {as: ann, on: document:note, can: write}
  - {as: out, on: document:note, cannot: [read, write]}
  - {as: out, list: objects, type: document, expect: []}
  - {as: out, list: roles, on: document:note, expect: []}
  - {as: ann, list: roles, on: document:note, expect: [editor, member]}
  - {as: olga, for: out, list: reasons, action: write, on: document:note, expect: [prerequisite_missing workspace:enter]}
  - {as: bo, list: objects, type: document, expect: [document:memo]}
  - {as: bo, on: document:note, cannot: read}

  # With no object of that kind, it is asked on the nearest that answers for it. With none at all, it is missing.
  - {grant: filed-reader, to: fay, on: document:loose}
  - {as: fay, on: document:loose, cannot: read}
  - {grant: folder:open, to: fay, on: workspace:acme}
  - {as: fay, on: document:loose, can: read}
  - {as: ann, on: document:lost, cannot: read}

  # The required permission does not count if it has a prerequisite itself, met or not.
  - {as: tom, on: workspace:acme, can: enter}
  - {as: cy, on: workspace:acme, cannot: enter}
  - {as: [tom, cy], on: document:note, cannot: read}

  # Its condition gets the question's context, but not what that says of another object.
  - {as: vis, on: document:note, can: write, context: {request: {ip: 192.0.2.1}}}
  - {as: vis, on: document:note, cannot: write, context: {request: {ip: 203.0.113.1}}}
  - {as: vis, on: document:note, cannot: write}
  - {as: vis, list: reasons, action: write, on: document:note, expect: [prerequisite_missing workspace:enter]}
  - {as: vis, list: conditional, on: document:note, expect: [document:create, document:read, document:write, document:delete]}
  - {as: vis, list: objects, type: document, context: {request: {ip: 192.0.2.1}}, expect: [document:memo, document:note]}
  - {as: ned, on: workspace:acme, can: enter, context: {resource: {open: true}}}
  - {as: ned, on: document:note, cannot: write, context: {resource: {open: true}}}
  - {as: olga, set-attributes: workspace:acme, to: {open: true}}
  - {as: ned, on: document:note, can: write}
  - {as: olga, set-attributes: workspace:acme, to: {open: false}}

  # A person may hold the role under one name, and meet the prerequisite under another.
  - {as: olga, grant: editor, to: eve@example.com, on: folder:top}
  - {as: olga, grant: editor, to: gus, on: folder:top}
  - {as: [eve, gus], on: document:note, can: write}

  # So a list leaves out an id that lacks it, and cannot decide for an email, a group or a set.
  - {as: olga, revoke: member, from: team:crew#member, on: workspace:acme}
  - {as: olga, grant: editor, to: team:crew#member, on: folder:top}
  - {as: gus, on: document:note, cannot: write}
  - {list: subjects, action: write, on: document:note, expect: [user:olga, user:ann]}
  - {list: conditional-subjects, action: write, on: document:note, expect: [user:vis, eve@example.com, team:crew#member, group:/staff]}

  # "extends" takes a prerequisite in for the whole role, and several add up.
  - {as: olga, grant: apprentice, to: out, on: folder:lobby}
  - {as: out, on: folder:lobby, cannot: read}
  - {as: olga, grant: expert, to: tina, on: folder:lobby}
  - {as: olga, grant: expert, to: eve, on: folder:lobby}
  - {as: [tina, eve], on: document:notice, cannot: write}
  - {as: olga, grant: member, to: tina, on: workspace:acme}
  - {as: tina, on: document:notice, can: write}

  # A named permission's prerequisite is its alone, in a custom role too.
  - {as: olga, define: roles/copier, on: workspace:acme, body: {allow: [print-if-trained]}}
  - {as: olga, grant: printer, to: out, on: folder:lobby}
  - {as: olga, grant: copier, to: tom, on: folder:lobby}
  - {as: olga, grant: copier, to: ann, on: folder:lobby}
  - {as: out, on: document:notice, can: read, cannot: print}
  - {list: subjects, action: print, on: document:notice, expect: [user:olga, user:tom]}

  # With a condition too, a false condition is reported first, and a missing attribute last.
  - {as: olga, grant: print-short, to: pia, on: document:memo}
  - {as: pia, list: reasons, action: print, on: document:memo, context: {request: {pages: 50}}, expect: [condition_false]}
  - {as: pia, list: reasons, action: print, on: document:memo, expect: [prerequisite_missing workspace:train]}
  - {as: olga, grant: trained, to: pia, on: workspace:acme}
  - {as: pia, list: reasons, action: print, on: document:memo, expect: [missing_attribute]}
  - {as: pia, on: document:memo, can: print, context: {request: {pages: 5}}}

  # A link with a prerequisite is for those who meet it.
  - {as: olga, grant: guest, anyone: true, on: document:loose}
  - {as: ann, on: document:loose, can: read}
  - {as: stranger, on: document:loose, cannot: read}
  - {list: subjects, action: read, on: document:loose, expect: [user:olga, user:fay, user:ann, user:eve, user:tina]}

  # Access ends when the prerequisite does. An expired role is reported as that, whatever else it lacks.
  - {as: olga, grant: member, to: ann, on: workspace:acme, expires_in: 1h}
  - {as: olga, grant: editor, to: out, on: folder:top, expires_in: 1h}
  - {advance: 1h}
  - {as: ann, on: document:note, cannot: write}
  - {as: ann, list: objects, expect: []}
  - {as: olga, for: out, list: reasons, action: write, on: document:note, expect: [expired]}
