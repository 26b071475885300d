version: 1
inspect: company:manage

scopes:
  company:
    actions: [read, manage, delete]
    protected: owner
    roles:
      owner: {allow: ["*"], delegate: [$allowed]}

  employee:
    parents: [company, employee]
    actions: [create, read, delete]
    roles:
      self:
        allow: [employee:read, expense:read, approve-for-others]
        allow_here: [expense:create]

resources:
  expense:
    parents: [employee]
    actions: [create, read, approve, delete]

permissions:
  approve-for-others:
    resource: expense
    action: approve
    condition:
      StringNotEquals: {scope.employee.id: "{{user.id}}"}
