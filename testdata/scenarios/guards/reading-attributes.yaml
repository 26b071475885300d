description: What conditions read, and what a context cannot override.
catalog: ../../catalogs/guards/attributes.yaml

callers:
  rea: {email: Rea@Example.com}
  stranger: {}

objects:
  workspace:acme:
    document:loose:
    folder:top:
      document:news:
      folder:sub: [document:draft]

grants:
  workspace:acme: {owner: olga, reader: [rea, sig@example.com]}

attributes:
  workspace:acme: {plan: free, status: published}
  folder:top: {status: open}
  document:news: {status: published, tags: [red, blue], signer: {email: rea@example.com}, hold: null, from: "2000-01-01T00:00:00Z", until: "2999-01-01T00:00:00Z"}
  document:draft: {status: draft, tags: [blue, red], signer: {email: sig@example.com}, hold: false, from: "2000-01-01T00:00:00Z", until: "2001-01-01T00:00:00Z"}

steps:
  # A stored key wins over a context. One that is not stored can be sent.
  - {as: rea, on: document:news, can: read, context: {resource: {status: draft}}}
  - {as: rea, on: document:draft, cannot: read, context: {resource: {status: published}}}
  - {as: rea, on: document:loose, can: read, context: {resource: {status: published}}}
  - {as: rea, list: objects, type: document, expect: [document:news]}
  - {as: rea, list: objects, type: document, context: {resource: {status: published}}, expect: [document:loose, document:news]}
  - {list: subjects, action: read, on: document:draft, expect: [user:olga]}
  - {list: conditional-subjects, action: read, on: document:draft, expect: []}
  - {list: conditional-subjects, action: read, on: document:loose, expect: [user:rea, sig@example.com]}
  - {as: rea, list: reasons, action: read, on: document:draft, expect: [condition_false]}
  - {as: rea, list: reasons, action: read, on: document:loose, expect: [missing_attribute]}

  # On a document, "resource" is that document. On a scope it is the one that the context names, and never the scope.
  - {as: rea, on: document:draft, cannot: read, context: {resource: {id: news}}}
  - {as: rea, on: workspace:acme, cannot: document:read}
  - {as: rea, on: workspace:acme, can: document:read, context: {resource: {id: news}}}
  - {as: rea, on: workspace:acme, cannot: document:read, context: {resource: {id: draft, status: published}}}
  - {as: rea, on: folder:sub, cannot: document:read, context: {resource: {id: news}}}

  # "scope" is the nearest of its type above the resource, even if that lacks the key, and is never sent.
  - {as: rea, list: objects, action: share, expect: [document:news]}
  - {as: rea, on: folder:top, can: document:share}
  - {as: rea, on: folder:top, cannot: document:share, context: {resource: {id: draft}}}
  - {as: rea, on: document:loose, cannot: [share, print], context: {resource: {plan: pro, status: open, scope: {workspace: {plan: pro}}}}}
  - {set-parent: folder:hers, to: folder:top, created_by: rea}
  - {as: rea, on: folder:hers, can: document:share}
  - {as: olga, define: permissions/odd, on: workspace:acme, body: {resource: document, action: read, condition: {Exists: {scope.planet.name: true}}}, expect: unknown_name, saying: planet}

  # A change of a scope's attributes, or of the scope, counts at once for all below.
  - {as: rea, list: objects, action: print, expect: []}
  - {set-attributes: workspace:acme, to: {plan: pro}}
  - {as: rea, list: objects, action: print, expect: [document:draft, document:loose, document:news]}
  - {as: olga, set-parent: document:loose, to: folder:top}
  - {as: rea, list: objects, action: share, expect: [document:loose, document:news]}

  # A number indexes an array. An email is the token's, a checker's, or the one that is listed.
  - {as: rea, list: objects, action: tag, expect: [document:news]}
  - {as: rea, list: objects, action: sign, expect: [document:news]}
  - {for: rea, on: document:news, can: sign}
  - {list: subjects, action: sign, on: document:draft, expect: [user:olga, sig@example.com]}

  # The request and the action come from the context. The time does not.
  - {as: rea, on: document:news, can: export, context: {action: {format: csv}, request: {ip: 192.0.2.1}}}
  - {as: rea, on: document:news, cannot: export, context: {action: {format: pdf}, request: {ip: 192.0.2.1}}}
  - {as: rea, on: document:news, cannot: export, context: {action: {format: csv}, request: {ip: "2001:db8::1"}}}
  - {as: rea, on: document:news, cannot: export, context: {action: {format: csv}, request: {ip: nowhere}}}
  - {as: rea, on: document:news, cannot: export, context: {action: {format: csv}}}
  - {as: rea, list: objects, action: preview, expect: [document:news]}
  - {as: rea, on: document:draft, cannot: preview, context: {request: {time: "2000-06-01T00:00:00Z"}}}

  # Exists takes null for absent, and false for present.
  - {as: rea, on: [document:news, document:loose], can: delete}
  - {as: rea, on: document:draft, cannot: delete}
  - {as: rea, on: document:loose, cannot: delete, context: {resource: {hold: legal}}}
  - {as: rea, on: document:draft, can: comment}
  - {as: rea, on: [document:news, document:loose], cannot: comment}
  - {as: rea, list: permissions, on: document:loose, expect: [document:print, document:share, document:delete]}
  - {as: rea, list: conditional, on: document:loose, expect: [document:read, document:write, document:tag, document:sign, document:export, document:preview, document:comment]}

  # Where nobody could have sent the attribute, its absence proves nothing.
  - {as: rea, list: objects, action: delete, expect: []}
  - {as: rea, list: objects, action: delete, context: {}, expect: [document:loose, document:news]}
  - {list: conditional-subjects, action: delete, on: document:loose, expect: [user:rea, sig@example.com]}
  - {list: subjects, action: delete, on: document:loose, context: {}, expect: [user:olga, user:rea, sig@example.com]}
  - {as: rea, delete-all: document:loose, expect: forbidden}

  # A public role's condition is judged like any other.
  - {as: olga, grant: glancer, anyone: true, on: folder:top}
  - {as: stranger, list: objects, include_public: true, expect: [document:news]}
  - {list: subjects, action: read, on: document:draft, expect: [user:olga]}
  - {list: conditional-subjects, action: read, on: document:loose, expect: [(anyone), user:rea, sig@example.com]}
