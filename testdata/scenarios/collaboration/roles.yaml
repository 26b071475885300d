description: What each role of the collaboration catalogue allows and hands out.
catalog: collaboration

callers:
  zoe: {}

objects:
  workspace:acme:
    team:design:
    folder:handbook: [document:holidays]
    folder:plans: [document:budget]

grants:
  workspace:acme: {owner: olga, admin: adam, member: [meg, fay, ed], guest: gil}
  team:design: {maintainer: mia}
  folder:plans: {owner: fay, editor: ed, commenter: cam, viewer: gil}

steps:
  - {as: gil, list: permissions, on: document:budget, expect: [document:read]}
  - {as: cam, list: permissions, on: document:budget, expect: [document:read, document:comment]}
  - {as: ed, on: document:budget, can: [read, comment, write], cannot: [share, delete]}
  - {as: ed, on: folder:plans, can: [rename, folder:create, document:create], cannot: [share, delete]}
  - {as: [fay, adam, olga], on: document:budget, can: [write, share, delete]}
  - {as: adam, on: workspace:acme, can: manage, cannot: delete}
  - {as: meg, list: objects, expect: [workspace:acme, team:design]}
  - {as: gil, list: objects, expect: [workspace:acme, folder:plans, document:budget]}

  # What the whole workspace holds reaches its members, admins and owners, but not its guests.
  - {as: adam, grant: commenter, to: workspace:acme#member, on: folder:handbook}
  - {as: meg, on: document:holidays, can: comment, cannot: write}
  - {as: [gil, mia], on: document:holidays, cannot: read}
  - {list: subjects, action: comment, on: document:holidays, expect: [workspace:acme#member, user:olga, user:adam, user:meg, user:fay, user:ed]}

  # An editor lets people read and comment. Only an owner shares with a team or with anyone.
  - {as: ed, grant: [viewer, commenter], to: zoe, on: document:budget}
  - {as: ed, grant: editor, to: zoe, on: document:budget, expect: forbidden}
  - {as: ed, grant: viewer, to: team:design#member, on: document:budget, expect: forbidden, saying: "'delegate' for document:read"}
  - {as: ed, grant: viewer, anyone: true, on: document:budget, expect: forbidden, saying: "'delegate' for document:read"}
  - {as: fay, grant: editor, to: team:design#member, on: folder:plans}
  - {as: mia, on: document:budget, can: write}

  # A right that a team holds is each member's.
  - {as: mia, grant: viewer, to: meg, on: folder:plans}
  - {as: mia, grant: member, to: zoe, on: team:design}
  - {as: mia, grant: maintainer, to: zoe, on: team:design, expect: forbidden}
  - {as: zoe, grant: member, to: gil, on: team:design, expect: forbidden}

  # A folder's owner who is no member cannot see the teams, and so cannot share with them.
  - {as: adam, grant: owner, to: gil, on: folder:handbook}
  - {as: gil, grant: viewer, to: team:design#member, on: folder:handbook, expect: forbidden, saying: may not list}

  # The protected role goes to no set, but a folder's owner may be one.
  - {as: olga, grant: owner, to: team:design#member, on: workspace:acme, expect: conflict, saying: protected}
  - {grant: owner, to: team:design#member, on: workspace:acme, expect: conflict}
  - {as: olga, grant: owner, to: team:design#member, on: folder:handbook}
  - {as: zoe, list: grants, on: document:holidays, expect: []}
  - {as: adam, grant: owner, to: adam, on: workspace:acme, expect: forbidden}
