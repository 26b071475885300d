# Roles that differ in how they hold one permission: below, here only, under a condition, under a
# prerequisite, or as anyone.
version: 1
inspect: workspace:manage
definitions:
  default: {change: workspace:manage, list: workspace:enter}
scopes:
  workspace:
    parents: [workspace]
    actions: [create, enter, manage, delete]
    list: enter
    protected: owner
    roles:
      owner: {allow: ["*"], except: [document:delete], delegate: ["*"]}
      admin: {allow: ["*"]}
      member: {subject: true, allow: [workspace:enter, team:read]}
      open-door: {public: true, allow: [workspace:enter, workspace:manage, team:read]}
  folder:
    parents: [workspace, folder]
    actions: [create, read, rename, delete]
    set_attributes: rename
    roles:
      viewer: {also_on: [document], public: true, allow: [folder:read, document:read]}
      wiki: {also_on: [document], public: true, allow: ["folder:*", "document:*"]}
      manager: {also_on: [document], allow: ["folder:*", "document:*"], delegate: [$allowed]}
      sharer: {allow: [folder:create, document:create], grant: ["folder:*", "document:*"]}
      filer: {allow: [folder:create, document:create]}
      mover: {extends: filer, allow: [folder:delete, document:delete]}
      mover-of-folders: {extends: filer, allow: [folder:delete]}
      mover-of-own: {extends: mover-of-folders, allow: [delete-own]}
      mover-if-member: {extends: mover, requires: workspace:enter}
      mover-here: {extends: filer, allow: [document:delete], allow_here: [folder:delete]}
      keeper:
        also_on: [document]
        allow: [folder:read]
        allow_here: [folder:rename, document:write]
        delegate: [$allowed]
      deputy: {extends: keeper}
      clerk: {extends: keeper, except: [folder:rename]}
      janitor: {allow_here: [folder:rename]}
      renamer: {allow: [folder:rename]}
      writer: {also_on: [document], allow: [document:write]}
resources:
  team:
    parents: [workspace]
    actions: [create, read, delete]
    roles:
      member: {subject: true, allow: [team:read]}
  document:
    parents: [folder]
    actions: [create, read, write, delete]
    set_attributes: write
permissions:
  delete-own:
    resource: document
    action: delete
    condition: {StringEquals: {resource.createdBy: "{{user.id}}"}}
