version: 1
description: Roles whose answer differs between a folder and what is in it.
inspect: workspace:manage
scopes:
  workspace:
    actions: [enter, manage]
    list: enter
    protected: owner
    set_attributes: $none
    roles:
      owner: {allow: ["*"], delegate: [$allowed]}
      member: {allow: [workspace:enter]}
  folder:
    parents: [workspace, folder]
    actions: [open, rename, delete]
    roles:
      keeper: {allow: [delete-unlocked], allow_here: [folder:rename, folder:open]}
      opener: {allow: [open-unlocked]}
      browser: {requires: folder:open, allow: [document:read]}
      renamer: {requires: document:read, allow: [folder:rename]}
      editor: {requires: workspace:enter, allow: [document:write]}
      viewer: {public: true, allow: [read-published]}
resources:
  document:
    parents: [folder]
    actions: [read, write]
    roles:
      reader: {allow: [read-unless-suspended]}
      author: {public: true, allow: [write-own]}
permissions:
  delete-unlocked: {resource: folder, action: delete, condition: {Equals: {resource.locked: false}}}
  open-unlocked: {resource: folder, action: open, condition: {Equals: {resource.locked: false}}}
  write-own: {resource: document, action: write, condition: {Equals: {resource.createdBy: "{{user.id}}"}}}
  read-published: {resource: document, action: read, condition: {Equals: {resource.status: published}}}
  read-unless-suspended: {resource: document, action: read, condition: {Exists: {scope.workspace.suspended: false}}}
