# Only owners reach a vault, so a team that holds one holds more than anyone else may give.
version: 1
inspect: organization:manage
definitions:
  default: {change: organization:manage, list: organization:read}
scopes:
  account:
    actions: [read, delete]
    protected: owner
    roles:
      owner: {allow: ["*"], delegate: [$allowed]}
      member: {subject: true, allow: [account:read]}
  organization:
    parents: [account]
    actions: [create, read, manage, delete]
    protected: owner
    roles:
      owner: {allow: ["*"], delegate: [$allowed]}
      admin: {extends: staff, delegate: [$allowed]}
      steward: {extends: staff, grant: [$allowed]}
      coordinator: {extends: staff, grant: [$allowed], delegate: ["team:*"]}
      staff: {allow: [organization:read, organization:manage, "team:*", "club:*", "repository:*"]}
      member: {subject: true, allow: [organization:read, team:read]}
resources:
  team:
    parents: [account, organization]
    actions: [create, read, manage, delete]
    roles:
      member: {subject: true, also_on: [club], allow: [team:read]}
      maintainer: {extends: member, allow: [team:manage], grant: [team:read]}
      chief: {extends: maintainer, also_on: [organization, club]}
      recruiter: {also_on: [account], grant: [team:read]}
      founder: {delegate: ["team:*"]}
      observer: {allow: [team:read]}
  club:
    parents: [organization]
    actions: [create, read, delete]
    roles:
      fellow: {subject: true}
      usher: {grant: [club:read]}
  repository:
    parents: [organization]
    actions: [create, read, push, delete]
    roles:
      reader: {allow: [repository:read]}
      writer: {extends: reader, allow: [repository:push]}
      admin: {allow: ["repository:*"], delegate: [$allowed]}
  vault:
    parents: [organization]
    actions: [create, read, delete]
    roles:
      keyholder: {allow: [vault:read], delegate: [$allowed]}
