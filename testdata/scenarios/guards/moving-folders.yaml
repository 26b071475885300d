description: Who may move a scope that nests, and what a move may not give them.
catalog: ../../catalogs/guards/folders.yaml

objects:
  workspace:acme:
    team:writers:
    folder:home:
      folder:a:
        folder:box: [document:memo]
      folder:b:
      folder:teams:
      folder:names:
      folder:shown:
    folder:away:
    workspace:north: [workspace:town]
    workspace:south:
  workspace:globex: [folder:theirs]

grants:
  workspace:acme: {owner: [olga, otto], admin: adam, member: ivy}
  workspace:globex: {owner: [gina, otto]}
  folder:theirs: {mover: mo, sharer: olga}
  team:writers: {member: mo}
  folder:home: {mover: mo, mover-of-folders: fred, mover-of-own: owen, mover-if-member: ivy, filer: [hera, del]}
  folder:box: {mover-here: hera, mover: [del, solo], keeper: kay}
  folder:b: {filer: solo}
  folder:teams: {writer: team:writers#member}
  folder:names: {renamer: kay}
  folder:shown: {viewer: {anyone: true}}

steps:
  # It needs delete for every kind below, held with no condition or prerequisite, and not only here.
  - {as: [fred, owen, ivy], set-parent: folder:box, to: folder:b, expect: conflict, saying: document:delete}
  - {as: hera, set-parent: folder:box, to: folder:b, expect: conflict, saying: folder:delete}

  # The kinds count, not what is there: an empty folder needs the same.
  - {as: fred, set-parent: folder:b, to: folder:a, expect: conflict}

  # It needs create on both parents. The deletes may be held on the folder or above it.
  - {as: solo, set-parent: folder:box, to: folder:b, expect: conflict, saying: on both parents}
  - {as: mo, set-parent: folder:box, to: folder:away, expect: forbidden}
  - {as: del, set-parent: folder:box, to: folder:b, expect: changed}
  - {as: mo, set-parent: folder:box, to: folder:a, expect: changed}

  # An owner needs only create on the new parent.
  - {as: olga, on: folder:a, cannot: document:delete}
  - {as: olga, set-parent: folder:a, to: folder:b, expect: changed}
  - {as: olga, set-parent: folder:a, to: folder:home, expect: changed}

  # A scope that nests and is a tenant moves as a tenant does.
  - {as: adam, set-parent: workspace:town, to: workspace:south, expect: conflict, saying: owning role}
  - {as: olga, set-parent: workspace:town, to: workspace:south, expect: changed}
  - {as: olga, set-parent: workspace:south, to: workspace:town, expect: conflict, saying: below itself}

  # A mover gains nothing: not through a team, not as anyone, and not below what they held only here.
  - {as: mo, set-parent: [folder:box, document:memo], to: folder:teams, expect: forbidden, saying: document:write}
  - {as: mo, set-parent: [folder:box, document:memo], to: folder:shown, expect: forbidden, saying: document:read}
  - {as: olga, grant: mover, to: kay, on: folder:home}
  - {as: kay, set-parent: folder:box, to: folder:names, expect: forbidden, saying: folder:rename}
  - {as: mo, on: document:memo, cannot: [read, write]}

  # What they hold only here at the new place is no gain, since it does not reach what moves in.
  - {as: olga, grant: keeper, to: kay, on: folder:b}
  - {as: kay, set-parent: folder:box, to: folder:b}
  - {as: kay, on: document:memo, cannot: write}

  # Reading for an hour does not publish for good.
  - {as: olga, grant: viewer, to: mo, on: folder:box, expires_in: 1h}
  - {as: mo, set-parent: folder:box, to: folder:shown, expect: forbidden}

  # What is public already may go to another public place.
  - {as: olga, grant: viewer, anyone: true, on: folder:b}
  - {as: mo, set-parent: folder:box, to: folder:shown}
  - {as: gina, on: document:memo, can: read}

  # Only an owner takes a folder to another tenant. What it shares with anyone needs "delegate" there.
  - {as: mo, set-parent: folder:box, to: folder:theirs, expect: conflict, saying: owning role}
  - {as: olga, revoke: keeper, from: kay, on: folder:b}
  - {as: olga, set-parent: folder:b, to: folder:theirs, expect: conflict, saying: "as long: viewer of anyone on folder 'b'. Revoke"}
  - {as: otto, set-parent: folder:teams, to: folder:theirs, expect: conflict, saying: another tenant}
  - {as: otto, set-parent: folder:shown, to: folder:theirs}
  - {as: olga, on: document:memo, cannot: write}
  - {as: gina, list: objects, action: write, expect: [document:memo]}
