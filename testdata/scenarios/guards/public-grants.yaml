description: What is held as anyone passes a check, and authorizes nothing else.
catalog: ../../catalogs/guards/folders.yaml

callers:
  stranger: {}

objects:
  workspace:acme:
    team:crew:
    folder:wiki:
      document:page:
      folder:part:
    folder:mine: [document:memo]

grants:
  workspace:acme: {owner: olga, open-door: {anyone: true}}
  folder:wiki: {wiki: {anyone: true}, viewer: vic}
  folder:mine: {manager: max, sharer: sher, mover-if-member: ivy, filer: fil}

steps:
  - {as: [stranger, vic], on: document:page, can: [write, delete]}
  - {as: [stranger, vic], on: workspace:acme, can: [enter, manage]}

  # It makes no change, for an outsider or an insider.
  - {as: [stranger, vic], set-parent: [document:new, folder:new], to: folder:wiki, expect: forbidden}
  - {as: [stranger, vic], delete-all: [document:page, folder:part], expect: forbidden}
  - {as: [stranger, vic], set-attributes: [document:page, folder:wiki], to: {status: mine}, expect: forbidden}
  - {as: [stranger, vic], define: roles/mine, on: workspace:acme, body: {}, expect: forbidden}
  - {as: max, set-parent: document:memo, to: folder:wiki, expect: forbidden}
  - {as: max, set-parent: [document:page, folder:part], to: folder:mine, expect: conflict}

  # It reads no grants, audit, attributes or definitions, and asks about nobody else.
  - {as: [stranger, vic], list: grants, on: folder:wiki, expect: forbidden}
  - {as: [stranger, vic], list: audit, on: workspace:acme, expect: forbidden}
  - {as: [stranger, vic], list: subjects, action: read, on: document:page, expect: forbidden}
  - {as: [stranger, vic], list: definitions, kind: roles, on: workspace:acme, expect: forbidden}
  - {as: [stranger, vic], attributes: document:page, expect: forbidden}
  - {as: [stranger, vic], for: max, check: read, on: document:page, expect: forbidden}

  # It makes nobody an insider, lists no team and meets no prerequisite.
  - {as: stranger, grant: viewer, to: stranger, on: folder:wiki, expect: forbidden, saying: or it does not exist}
  - {as: max, on: team:crew, can: read}
  - {as: max, grant: viewer, to: team:crew#member, on: folder:mine, expect: forbidden, saying: may not list}
  - {as: ivy, on: document:memo, cannot: delete}

  # To publish needs "delegate", for as long as the link lasts.
  - {as: sher, grant: viewer, to: vic, on: folder:mine}
  - {as: sher, grant: viewer, anyone: true, on: folder:mine, expect: forbidden}
  - {as: olga, grant: manager, to: sher, on: folder:mine, expires_in: 1h}
  - {as: sher, grant: viewer, anyone: true, on: folder:mine, expect: forbidden, saying: outlast}
  - {as: sher, grant: viewer, anyone: true, on: folder:mine, expires_in: 1h}
  - {advance: 1h}
  - {as: stranger, on: document:memo, cannot: read}

  # A link does not let a mover keep in person what it gave them as anyone.
  - {as: olga, grant: mover, to: mo, on: folder:wiki}
  - {as: olga, grant: [filer, writer], to: mo, on: folder:mine}
  - {as: mo, set-parent: document:page, to: folder:mine, expect: forbidden, saying: document:write}
