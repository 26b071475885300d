# The tests of scenarios, the client, the commands and the console share this. It has one of each
# thing: a set, a scope that nests, a public role, a prerequisite and a stored attribute.
version: 1
inspect: workspace:manage
scopes:
  workspace:
    actions: [enter, manage, delete]
    list: enter
    protected: owner
    roles:
      owner: {extends: member, allow: ["*"], delegate: [$allowed]}
      member: {subject: true, allow: [workspace:enter, team:read]}
  folder:
    parents: [workspace, folder]
    actions: [create, read, rename, delete]
    roles:
      editor:
        also_on: [document]
        requires: workspace:enter
        allow: [folder:read, folder:create, "document:*"]
        allow_here: [folder:rename]
      viewer: {also_on: [document], public: true, allow: [folder:read, read-published, print-in-the-office]}
resources:
  team:
    parents: [workspace]
    actions: [create, read, manage, delete]
    inspect: manage
    roles:
      member: {subject: true, allow: [team:read]}
  document:
    parents: [folder]
    actions: [create, read, print, write, delete]
    set_attributes: write
permissions:
  read-published:
    resource: document
    action: read
    condition: {StringEquals: {resource.status: published}}
  print-in-the-office:
    resource: document
    action: print
    condition: {IpAddress: {request.ip: 192.0.2.0/24}, StringEquals: {action.paper: a4}}
