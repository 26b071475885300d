version: 1
inspect: organization:manage
definitions:
  default: {change: organization:manage, list: organization:read}

scopes:
  organization:
    actions: [read, manage, delete]
    protected: owner
    roles:
      owner: {allow: ["*"], delegate: [$allowed]}
      lead:
        allow: [organization:read, organization:manage, team:read, "service:*"]
        grant: ["service:*"]

resources:
  team:
    parents: [organization]
    actions: [create, read, delete]
    roles:
      member: {subject: true, allow: [team:read]}

  service:
    parents: [organization]
    actions: [create, read, restart, deploy, delete]
