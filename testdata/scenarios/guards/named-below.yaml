description: Asking on a scope, or cutting an object off, gives no more than asking on the object.
catalog: ../../catalogs/guards/named-below.yaml

callers:
  eve: {groups: [/staff]}
  stranger: {}

objects:
  workspace:acme:
    folder:top:
      document:near:
      folder:sub: [document:far]
  document:unknown:

grants:
  workspace:acme: {owner: olga, member: group:/staff}
  folder:top: {keeper: kay, browser: kay, editor: eve, viewer: {anyone: true}}
  document:far: {reader: rita}

attributes:
  workspace:acme: {suspended: true}
  folder:top: {locked: false}
  folder:sub: {locked: true}
  document:far: {status: draft}

steps:
  # A folder within a folder. A bare action is always about the object itself.
  - {as: kay, on: folder:top, can: [folder:rename, folder:delete]}
  - {as: kay, on: folder:sub, cannot: [rename, delete]}
  - {as: kay, on: folder:top, context: {resource: {id: sub}}, cannot: [folder:rename, folder:delete], can: [rename, delete]}

  # A prerequisite is asked above the document that is named.
  - {as: kay, on: document:near, can: read}
  - {as: kay, on: document:far, cannot: read}
  - {as: kay, on: folder:top, context: {resource: {id: near}}, can: document:read}
  - {as: kay, on: folder:top, context: {resource: {id: far}}, cannot: document:read}

  - {grant: keeper, to: kay, on: folder:sub}
  - {as: kay, on: folder:top, context: {resource: {id: far}}, can: document:read}
  - {grant: browser, to: bea, on: folder:sub}
  - {grant: keeper, to: bea, on: folder:sub}
  - {as: bea, on: folder:top, context: {resource: {id: far}}, cannot: document:read}

  # What is said of a document is not said of its folder.
  - {set-parent: folder:bare, to: workspace:acme}
  - {grant: [opener, browser], to: vic, on: folder:bare}
  - {as: vic, on: folder:bare, context: {resource: {locked: false}}, can: open, cannot: document:read}
  # Nor is what is said of a folder said of a document in it.
  - {grant: [renamer, viewer], to: wes, on: folder:bare}
  - {as: wes, on: folder:bare, context: {resource: {status: published}}, can: document:read, cannot: rename}

  # eve meets the prerequisite through a group, which only her token shows.
  - {as: eve, on: document:far, can: write}
  - {list: subjects, action: write, on: document:far, expect: [user:olga]}
  - {list: conditional-subjects, action: write, on: document:far, expect: [user:eve]}
  - {revoke: member, from: group:/staff, on: workspace:acme}
  - {list: conditional-subjects, action: write, on: document:far, expect: []}

  # A link lists only those who hold something, and an expired grant is nothing.
  - {set-parent: document:note, to: folder:top, created_by: cy}
  - {grant: author, anyone: true, on: document:note}
  - {grant: reader, to: cy, on: document:note, expires_in: 1h}
  - {list: subjects, action: write, on: document:note, expect: [user:cy, user:olga]}
  - advance: 1h
  - {list: subjects, action: write, on: document:note, expect: [user:olga]}

  # A link that does not work shows a stranger nothing.
  - {as: stranger, list: roles, on: [document:far, document:unknown], expect: []}

  # An orphan is still its suspended tenant's.
  - {as: rita, on: document:far, cannot: read}
  - {delete-all: folder:sub}
  - {as: rita, on: document:far, cannot: read}
  - {set-attributes: workspace:acme, to: {}}
  - {as: rita, on: document:far, can: read}
