description: Permissions on one's own records, and what a context can and cannot say.

callers:
  backend: {registrar: true}

objects:
  organization:acme: [project:p1, project:p2]
  organization:globex:

grants:
  organization:acme: {owner: olga, dev: [dev, dee], viewer: vera}
  organization:globex: {owner: gina, dev: dev}

steps:
  - {as: dev, set-parent: api-key:k1, to: project:p1}
  - {as: dee, set-parent: api-key:k2, to: project:p1}
  - {as: dev, set-parent: api-key:g1, to: organization:globex}

  # A registered object needs no context, so lists honour ownership.
  - {as: dev, on: api-key:k1, can: [delete, revoke]}
  - {as: dev, on: api-key:k2, can: query, cannot: [delete, revoke]}
  - {as: dee, list: objects, type: api-key, action: revoke, expect: [api-key:k2]}
  - {list: subjects, action: delete, on: api-key:k1, expect: [user:dev, user:olga]}
  - {as: dev, delete-all: api-key:k2, expect: forbidden}

  # A context never overrides what is stored or signed.
  - {as: dev, on: api-key:k2, cannot: delete, context: {resource: {createdBy: dev}}}
  - {as: dev, on: api-key:k1, can: delete, context: {resource: {createdBy: dee}}}
  - {as: dev, on: project:p1, cannot: api-key:delete, context: {resource: {id: k2, createdBy: dev}}}

  # On a scope, the caller vouches for an object that is not registered, for one answer.
  - {as: dev, on: project:p1, can: api-key:delete, context: {resource: {id: k9, createdBy: dev}}}
  - {as: dev, on: project:p1, cannot: api-key:delete, context: {resource: {id: k9}}}
  - {as: dev, on: project:p1, cannot: api-key:delete, context: {resource: {id: k9, createdBy: dee}}}
  - {as: dev, on: project:p1, cannot: api-key:delete}
  - {as: vera, on: project:p1, cannot: api-key:delete, context: {resource: {createdBy: vera}}}

  # A registered object must be within the scope.
  - {as: [dev, olga], on: [project:p1, organization:acme], can: api-key:delete, context: {resource: {id: k1}}}
  - {as: [dev, olga], on: project:p2, cannot: api-key:delete, context: {resource: {id: k1}}}
  - {as: [dev, olga], on: organization:acme, cannot: api-key:delete, context: {resource: {id: g1, createdBy: dev}}}

  # A user's record is their own by its id, and a session by its user or creator.
  - {as: dev, on: organization:acme, can: [user:update, user:upload-picture], context: {resource: {id: dev}}}
  - {as: [dee, vera], on: organization:acme, cannot: [user:update, user:upload-picture], context: {resource: {id: dev}}}
  - {as: olga, on: organization:acme, can: user:update, context: {resource: {id: dev}}}
  - {as: vera, on: organization:acme, can: [user-session:read, user-authentication-method:read], context: {resource: {userId: vera}}}
  - {as: olga, on: organization:acme, cannot: [user-session:read, user-authentication-method:read], context: {resource: {userId: vera}}}
  - {as: backend, set-parent: user-session:s1, to: organization:acme, created_by: vera}
  - {as: vera, list: objects, type: user-session, expect: [user-session:s1]}
  - {as: olga, list: objects, type: user-session, expect: []}
  - as: vera
    list: conditional
    on: organization:acme
    expect: [user-session:read, user-session:query, user-authentication-method:read, user-authentication-method:query]

  # Owning a key gives nothing once the role is gone.
  - {as: dee, delete-all: api-key:k2}
  - {as: olga, revoke: dev, from: dev, on: organization:acme}
  - {as: dev, on: api-key:k1, cannot: [delete, revoke]}
  - {as: dev, list: objects, type: api-key, action: delete, expect: [api-key:g1]}
