description: Folders nest to a chain of 64 scopes, and move with all that is in them.
catalog: collaboration

objects:
  workspace:acme:
    folder:plans:
      folder:drafts:
        folder:old: [document:memo]
    folder:archive:
    folder:1:
  # With the workspace, these make a chain of 62 scopes.
  folder:1: {folder:2: {folder:3: {folder:4: {folder:5: {folder:6: [folder:7]}}}}}
  folder:7: {folder:8: {folder:9: {folder:10: {folder:11: {folder:12: [folder:13]}}}}}
  folder:13: {folder:14: {folder:15: {folder:16: {folder:17: {folder:18: [folder:19]}}}}}
  folder:19: {folder:20: {folder:21: {folder:22: {folder:23: {folder:24: [folder:25]}}}}}
  folder:25: {folder:26: {folder:27: {folder:28: {folder:29: {folder:30: [folder:31]}}}}}
  folder:31: {folder:32: {folder:33: {folder:34: {folder:35: {folder:36: [folder:37]}}}}}
  folder:37: {folder:38: {folder:39: {folder:40: {folder:41: {folder:42: [folder:43]}}}}}
  folder:43: {folder:44: {folder:45: {folder:46: {folder:47: {folder:48: [folder:49]}}}}}
  folder:49: {folder:50: {folder:51: {folder:52: {folder:53: {folder:54: [folder:55]}}}}}
  folder:55: {folder:56: {folder:57: {folder:58: {folder:59: {folder:60: [folder:61]}}}}}

definitions:
  folder:plans:
    roles:
      proofreader: {allow: [document:comment]}

grants:
  workspace:acme: {owner: olga}
  folder:plans: {owner: fay, viewer: pat}
  folder:archive: {owner: fay, viewer: vic}
  folder:old: {editor: ed}
  folder:1: {owner: fay, viewer: top}
  document:memo: {proofreader: pia}

steps:
  # Roles flow down, and not up.
  - {as: [pat, ed], on: document:memo, can: read}
  - {as: ed, on: [folder:drafts, folder:plans], cannot: read}
  - {as: pat, list: objects, expect: [folder:plans, folder:drafts, folder:old, document:memo]}
  - {as: pia, on: document:memo, can: comment}

  # No folder goes into itself, for a platform admin either.
  - {as: fay, set-parent: folder:drafts, to: folder:old, expect: conflict, saying: below itself}
  - {as: olga, set-parent: folder:plans, to: folder:drafts, expect: conflict}
  - {set-parent: folder:plans, to: folder:old, expect: conflict}
  - {set-parent: folder:plans, to: folder:plans, expect: conflict}

  # A folder's owner moves it. The grants within come along, and those of the old place end.
  - {as: fay, set-parent: folder:drafts, to: folder:archive, expect: changed}
  - {as: pat, list: objects, expect: [folder:plans]}
  - {as: vic, list: objects, expect: [folder:archive, folder:drafts, folder:old, document:memo]}
  - {list: subjects, action: read, on: document:memo, expect: [user:olga, user:fay, user:vic, user:ed]}

  # So does an assignment of the old place's custom role, which moving back does not revive.
  - {as: pia, on: document:memo, cannot: comment}
  - {list: grants, on: document:memo, expect: []}
  - {as: fay, set-parent: folder:drafts, to: folder:plans}
  - {as: pia, on: document:memo, cannot: comment}
  - {as: pia, list: objects, action: comment, expect: []}
  - {as: olga, undefine: roles/proofreader, on: folder:plans}

  # A definition far below what moves may neither lose what it mentions, nor shadow a name at the new place.
  - {as: olga, define: groups/basics, on: folder:plans, body: {permissions: [document:read]}}
  - {as: olga, define: roles/clerk, on: folder:old, body: {groups: [basics]}}
  - {as: fay, set-parent: folder:drafts, to: folder:archive, expect: conflict, saying: basics}
  - {as: olga, define: roles/clerk, on: [folder:old, folder:archive], body: {allow: [document:read]}}
  - {as: fay, set-parent: folder:drafts, to: folder:archive, expect: conflict, saying: clerk}
  - {as: olga, undefine: roles/clerk, on: folder:old}

  # A move counts the levels below what moves: three folders do not fit, and two do.
  - {as: olga, set-parent: folder:plans, to: folder:61, expect: conflict, saying: "64"}
  - {as: fay, set-parent: folder:drafts, to: folder:61}
  - {as: fay, set-parent: folder:deeper, to: folder:old, expect: conflict, saying: "64"}
  - {set-parent: folder:deeper, to: folder:old, expect: conflict}
  - {as: olga, set-parent: folder:1, to: folder:archive, expect: conflict}

  # All that was accepted is answered.
  - {as: top, on: document:memo, can: read, cannot: comment}
  - {as: olga, on: document:memo, can: delete}
  - {as: top, list: objects, type: document, expect: [document:memo]}
  - {list: subjects, action: read, on: document:memo, expect: [user:olga, user:fay, user:top, user:ed]}

  # A chain that has become shorter fits again.
  - {as: fay, set-parent: folder:old, to: folder:plans}
  - {as: olga, set-parent: folder:1, to: folder:archive}
  - {as: vic, on: folder:drafts, can: read}

  # A cascade reaches every level.
  - {as: fay, delete-all: folder:archive, cascade: true}
  - {as: olga, list: objects, type: folder, expect: [folder:plans, folder:old]}
