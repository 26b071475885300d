catalog: ../../catalogs/modelling/folders.yaml

callers:
  pat: {}
  stranger: {}

objects:
  drive:acme:
    team:design:
    folder:plans:
      folder:2030:
        folder:spring: [document:budget, document:poster]
    folder:archive:

grants:
  drive:acme: {admin: ada, member: [olga, dan]}
  team:design: {member: dan}
  folder:plans: {owner: olga}
  folder:archive: {viewer: vic}

steps:
  # A role flows down through every level, but allow_here does not.
  - {as: olga, on: document:budget, can: write}
  - {as: olga, on: folder:plans, can: [rename, delete]}
  - {as: olga, on: folder:2030, can: read, cannot: [rename, delete]}

  # Share with a person, with a team, and with anyone.
  - {as: olga, grant: editor, to: pat, on: document:budget}
  - {as: olga, grant: editor, to: team:design#member, on: document:poster}
  - {as: olga, grant: viewer, anyone: true, on: document:poster}
  - {as: pat, list: objects, action: write, expect: [document:budget]}
  - {as: dan, list: objects, action: write, expect: [document:poster]}
  - {as: stranger, on: document:poster, can: read, cannot: write}
  - {as: stranger, on: document:budget, cannot: read}
  - {as: olga, grant: editor, anyone: true, on: document:poster, expect: invalid_request}

  # A link is not a listing.
  - {as: stranger, list: objects, expect: []}
  - {as: stranger, list: objects, include_public: true, expect: [document:poster]}

  # A folder that moves takes its contents along, and inherits from its new place.
  - {as: ada, set-parent: folder:spring, to: folder:archive}
  - {as: vic, list: objects, type: document, expect: [document:budget, document:poster]}
  - {as: olga, on: document:budget, cannot: read}
  - {as: ada, set-parent: folder:archive, to: folder:spring, expect: conflict}
