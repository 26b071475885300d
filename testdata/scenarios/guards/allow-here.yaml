description: What is allowed only here counts, and is handed out, on that object alone.
catalog: ../../catalogs/guards/folders.yaml

callers:
  zoe: {}

objects:
  workspace:acme:
    team:crew:
    folder:top:
      document:memo:
      folder:sub: [document:note]

definitions:
  workspace:acme:
    roles:
      namer: {allow: [folder:rename]}

grants:
  workspace:acme: {owner: olga, member: kay}
  team:crew: {member: cal}
  folder:top: {keeper: kay, deputy: dee, clerk: cleo, sharer: sher}
  document:note: {keeper: nat}

steps:
  # It counts on the object and not below. "extends" takes it in, and "except" cuts it.
  - {as: [kay, dee], on: folder:top, can: [read, rename, document:write]}
  - {as: [kay, dee], on: folder:sub, can: read, cannot: [rename, document:write]}
  - {as: [kay, dee], on: document:memo, cannot: write}
  - {as: cleo, on: folder:top, can: document:write, cannot: rename}
  - {as: kay, list: objects, action: rename, expect: [folder:top]}
  - {as: kay, list: objects, action: write, expect: []}
  - {as: kay, list: permissions, on: folder:sub, expect: [folder:read]}
  - {list: subjects, action: rename, on: folder:top, expect: [user:olga, user:kay, user:dee]}
  - {list: subjects, action: rename, on: folder:sub, expect: [user:olga]}

  # A question on the folder does not reach a registered document by naming it.
  - {as: kay, on: folder:top, cannot: document:write, context: {resource: {id: memo}}}
  - {as: kay, on: folder:top, can: document:write, context: {resource: {id: unregistered}}}

  # The guards ask the same way.
  - {as: kay, set-attributes: folder:top, to: {colour: red}}
  - {as: kay, set-attributes: [folder:sub, document:memo], to: {colour: red}, expect: forbidden}

  # Its holder passes it on here and as it is: not as a role that flows down, and not on what is below.
  - {as: kay, grant: [keeper, deputy], to: zoe, on: folder:top}
  - {as: kay, grant: [renamer, writer, namer, folder:rename], to: kay, on: folder:top, expect: forbidden}
  - {as: kay, grant: [keeper, renamer], to: kay, on: folder:sub, expect: forbidden}
  - {as: kay, grant: [keeper, writer, document:write], to: kay, on: document:memo, expect: forbidden}
  - {as: kay, grant: folder:read, to: zoe, on: folder:sub}

  # A team holds it the same way.
  - {as: kay, grant: keeper, to: team:crew#member, on: folder:top}
  - {as: cal, list: objects, action: rename, expect: [folder:top]}
  - {as: cal, grant: renamer, to: cal, on: folder:top, expect: forbidden}

  # To assign it needs the rights that "allow" would. Revoking needs them too.
  - {as: cleo, grant: janitor, to: cleo, on: folder:top, expect: forbidden, saying: folder:rename}
  - {as: [sher, kay], grant: janitor, to: zoe, on: folder:top}
  - {as: olga, grant: keeper, to: zoe, on: folder:sub}
  - {as: kay, revoke: keeper, from: zoe, on: folder:sub, expect: forbidden}

  # Nothing is below a document, so there it is the same as "allow".
  - {as: nat, on: document:note, can: write}
  - {as: nat, grant: [writer, document:write], to: zoe, on: document:note}
