version: 1
inspect: workspace:manage

scopes:
  workspace:
    actions: [enter, manage, delete]
    list: enter
    protected: owner
    roles:
      owner: {allow: ["*"], delegate: [$allowed]}
      member: {allow: [workspace:enter]}

resources:
  document:
    parents: [workspace]
    actions: [create, read, delete]
    roles:
      reader:
        requires: workspace:enter
        allow: [read-in-the-office]

permissions:
  read-in-the-office:
    resource: document
    action: read
    condition:
      IpAddress: {request.ip: "{{scope.workspace.office}}"}
