version: 1
inspect: organization:manage

scopes:
  organization:
    actions: [read, manage, delete]
    protected: owner
    roles:
      owner: {extends: member, allow: ["*"], delegate: [$allowed]}
      member: {subject: true, allow: [organization:read, team:read]}

resources:
  team:
    parents: [organization]
    actions: [create, read, manage, delete]
    roles:
      member: {subject: true, allow: [team:read]}
      maintainer: {extends: member, allow: [team:manage], grant: [team:read]}

  repository:
    parents: [organization]
    actions: [create, read, push, delete]
    roles:
      reader: {also_on: [organization], allow: [repository:read]}
      writer: {also_on: [organization], extends: reader, allow: [repository:push]}
      admin: {allow: ["repository:*"], delegate: [$allowed]}
