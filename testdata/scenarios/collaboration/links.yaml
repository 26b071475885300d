description: What a grant to anyone gives, and where it shows.
catalog: collaboration

callers:
  stranger: {}
  star: {id: "*"}

objects:
  workspace:acme:
    folder:press:
      folder:photos: [document:logo]
    folder:plans: [document:budget, document:poster]

grants:
  workspace:acme: {owner: olga, member: [fay, ed]}
  folder:press: {owner: fay}
  folder:plans: {owner: fay, editor: ed}

steps:
  # "*" is an ordinary id.
  - {as: fay, grant: viewer, to: "*", on: document:budget}
  - {as: star, on: document:budget, can: read}
  - {as: stranger, on: document:budget, cannot: read}
  - {list: subjects, action: read, on: document:budget, expect: [user:olga, user:fay, user:ed, "user:*"]}

  # Only a public role goes to anyone. Extending one does not make a role public.
  - {as: fay, grant: [editor, document:read], anyone: true, on: folder:press, expect: invalid_request, saying: not a public role}
  - {grant: editor, anyone: true, on: folder:press, expect: invalid_request}
  - {as: fay, grant: viewer, anyone: true, on: folder:press, expect: changed}
  - {as: fay, grant: viewer, anyone: true, on: folder:press, expect: unchanged}

  # It counts for every caller and everybody asked about, and flows down.
  - {as: [stranger, ed], on: document:logo, can: read, cannot: comment}
  - {for: stranger, on: document:logo, can: read}
  - {as: stranger, list: permissions, on: document:logo, expect: [document:read]}
  - {as: stranger, list: paths, action: read, on: document:logo, expect: [stranger → anyone → viewer on folder press → document:read]}
  - {list: grants, on: document:logo, inherited: true, expect: [(anyone) viewer folder:press, user:fay owner folder:press, user:olga owner workspace:acme, user:fay member workspace:acme, user:ed member workspace:acme]}
  - {list: subjects, action: read, on: document:logo, expect: [(anyone), user:olga, user:fay]}
  - {list: subjects, action: comment, on: document:logo, expect: [user:olga, user:fay]}

  # A link is not a listing.
  - {as: stranger, list: objects, expect: []}
  - {as: stranger, list: objects, include_public: true, expect: [folder:press, folder:photos, document:logo]}
  - {as: stranger, list: objects, include_public: true, context: {}, type: document, expect: [document:logo]}
  - {as: ed, list: objects, type: document, expect: [document:budget, document:poster]}
  - {as: fay, list: objects, type: document, expect: [document:budget, document:poster, document:logo]}
  - {as: ed, list: children, on: workspace:acme, expect: [folder:plans]}
  - {as: ed, list: children, on: folder:press, expect: []}

  # A link may expire.
  - {as: fay, grant: commenter, anyone: true, on: document:poster, expires_in: 1h}
  - {as: stranger, on: document:poster, can: comment}
  - {advance: 1h}
  - {as: stranger, on: document:poster, cannot: read}
  - {as: stranger, list: objects, include_public: true, type: document, expect: [document:logo]}
  - {list: subjects, action: comment, on: document:poster, expect: [user:olga, user:fay, user:ed]}

  # An outsider is not told that there was one.
  - {as: stranger, list: reasons, action: comment, on: document:poster, expect: [no_role]}
  - {as: ed, revoke: editor, from: ed, on: folder:plans}
  - {as: ed, list: reasons, action: comment, on: document:poster, expect: [expired]}

  # Whoever may grant the role to a person may close the link. Its users may not.
  - {as: fay, grant: editor, to: ed, on: folder:press}
  - {as: [stranger, star], revoke: viewer, anyone: true, on: folder:press, expect: forbidden}
  - {as: ed, revoke: viewer, from: "*", on: folder:press, expect: unchanged}
  - {as: ed, revoke: viewer, anyone: true, on: folder:press, expect: changed}
  - {as: stranger, on: document:logo, cannot: read}

  # revoke-all closes every link in a scope, and says which still reach it from above.
  - {as: fay, grant: viewer, anyone: true, on: [folder:press, folder:photos, document:logo, document:budget]}
  - {as: fay, revoke-all: {anyone: true}, on: folder:photos, deleted: 2, remaining: [(anyone) viewer folder:press]}
  - {as: olga, revoke-all: {anyone: true}, on: workspace:acme, also: [ed], expect: invalid_request}
  - {as: olga, revoke-all: {anyone: true}, on: workspace:acme, remaining: []}
  - {as: stranger, list: objects, include_public: true, expect: []}
  - {as: star, on: document:budget, can: read}

  # A document that is deleted and made again has no link.
  - {as: fay, grant: viewer, anyone: true, on: document:logo}
  - {as: fay, delete-all: document:logo}
  - {as: fay, set-parent: document:logo, to: folder:photos}
  - {as: stranger, on: document:logo, cannot: read}
