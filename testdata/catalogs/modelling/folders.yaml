version: 1
inspect: drive:manage

scopes:
  drive:
    actions: [read, manage, delete]
    protected: admin
    roles:
      admin: {allow: ["*"], delegate: [$allowed]}
      member: {allow: [drive:read, team:read]}

  folder:
    parents: [drive, folder]
    actions: [create, read, rename, delete]
    roles:
      owner:
        extends: editor
        allow_here: [folder:rename, folder:delete]
        delegate: [$allowed]
      editor:
        also_on: [document]
        extends: viewer
        allow: [folder:create, document:create, document:write]
      viewer:
        also_on: [document]
        public: true
        allow: [folder:read, document:read]

resources:
  document:
    parents: [folder]
    actions: [create, read, write, delete]

  team:
    parents: [drive]
    actions: [create, read, delete]
    roles:
      member: {subject: true, allow: [team:read]}
