description: An edit of a definition that a set holds is a grant to that set.
catalog: ../../catalogs/guards/teams.yaml

objects:
  organization:acme: [team:devs, team:ops, repository:api, repository:site]

definitions:
  organization:acme:
    permissions:
      push-small: {resource: repository, action: push, condition: {NumericLessThan: {request.files: "{{role.metadata.files}}"}}}
      delete-empty: {resource: repository, action: delete, condition: {NumericEquals: {request.files: 0}}}
    groups:
      basics: {permissions: [repository:read]}
    roles:
      helper: {groups: [basics], allow: [push-small], metadata: {files: 10}}
      visitor: {allow: [repository:read]}
      blank: {}

grants:
  organization:acme: {owner: olga, admin: adam, steward: stu}
  team:devs: {member: ann}
  team:ops: {member: otto}
  repository:api: {helper: team:devs#member, delete-empty: team:devs#member, visitor: vic}

steps:
  # A steward has "grant" and no "delegate". He edits a role that only people hold, and gives no set anything.
  - {as: stu, define: roles/visitor, on: organization:acme, body: {allow: [repository:read, repository:push]}}
  - {as: stu, grant: [reader, visitor, blank, repository:read], to: team:ops#member, on: repository:site, expect: forbidden}

  # He adds to a team's role neither directly, nor by its group, its condition or its metadata.
  - as: stu
    define: roles/helper
    on: organization:acme
    body: {groups: [basics], allow: [push-small, repository:delete], metadata: {files: 10}}
    expect: forbidden
    saying: which a set holds
  - {as: stu, define: groups/basics, on: organization:acme, body: {permissions: [repository:read, repository:push]}, expect: forbidden}
  - {as: stu, define: groups/basics, on: organization:acme, body: {permissions: ["repository:*"]}, expect: forbidden}
  - {as: stu, define: permissions/push-small, on: organization:acme, body: {resource: repository, action: push}, expect: forbidden}
  - {as: stu, define: roles/helper, on: organization:acme, body: {groups: [basics], allow: [push-small], metadata: {files: 99}}, expect: forbidden}

  # Nor does he loosen a permission that the team holds by itself.
  - {as: stu, define: permissions/delete-empty, on: organization:acme, body: {resource: repository, action: delete}, expect: forbidden}
  - {as: ann, on: repository:api, can: push, cannot: delete, context: {request: {files: 9}}}
  - {as: ann, on: repository:api, cannot: push, context: {request: {files: 10}}}

  # He may describe the role and take from it, but not put back what he took.
  - {as: stu, define: roles/helper, on: organization:acme, body: {description: Helps, groups: [basics], allow: [push-small], metadata: {files: 10}}}
  - {as: stu, define: roles/helper, on: organization:acme, body: {groups: [basics]}}
  - {as: stu, define: roles/helper, on: organization:acme, body: {groups: [basics], allow: [push-small], metadata: {files: 10}}, expect: forbidden}
  - {as: adam, define: roles/helper, on: organization:acme, body: {groups: [basics], allow: [repository:push]}}
  - {as: ann, list: objects, action: push, expect: [repository:api]}

  # A role that allows nothing yet is no way in.
  - {as: adam, grant: blank, to: team:ops#member, on: organization:acme}
  - {as: adam, define: roles/blank, on: organization:acme, body: {allow: [vault:read]}, expect: forbidden}
  - {as: stu, define: roles/blank, on: organization:acme, body: {allow: [repository:read]}, expect: forbidden}

  # His "delegate" must last as long as the set's grant.
  - {as: olga, grant: admin, to: stu, on: organization:acme, expires_in: 1h}
  - {as: stu, define: roles/blank, on: organization:acme, body: {allow: [repository:read]}, expect: forbidden, saying: outlast}
  - {as: adam, grant: blank, to: team:ops#member, on: organization:acme, expires_in: 1h}
  - {as: stu, define: roles/blank, on: organization:acme, body: {allow: [repository:read]}}
  - {as: otto, list: objects, type: repository, expect: [repository:api, repository:site]}

  # Once that grant has expired, "grant" is enough again.
  - {advance: 1h}
  - {as: stu, define: roles/blank, on: organization:acme, body: {allow: [repository:read, repository:push]}}
  - {as: otto, on: repository:api, cannot: [read, push]}

  # To revoke from a set needs only "grant".
  - {as: stu, revoke: helper, from: team:devs#member, on: repository:api, expect: changed}

  # A role that an owner has since made greater closes the team to an admin.
  - {as: adam, grant: visitor, to: team:ops#member, on: organization:acme}
  - {as: adam, grant: member, to: ann, on: team:ops}
  - {as: olga, define: roles/visitor, on: organization:acme, body: {allow: [repository:read, vault:read]}}
  - {as: adam, grant: member, to: adam, on: team:ops, expect: forbidden}

  # The words of relationships belong to the catalogue.
  - {as: olga, define: roles/crew, on: organization:acme, body: {subject: true}, expect: invalid_request}
  - {as: olga, define: roles/crew, on: organization:acme, body: {public: true}, expect: invalid_request}
  - {as: olga, define: roles/crew, on: organization:acme, body: {requires: organization:read}, expect: invalid_request}
  - {as: olga, define: roles/crew, on: organization:acme, body: {allow_here: [organization:read]}, expect: invalid_request}
