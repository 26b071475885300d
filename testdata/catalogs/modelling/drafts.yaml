version: 1
inspect: site:manage

scopes:
  site:
    actions: [read, manage, delete]
    protected: owner
    roles:
      owner: {allow: ["*"], delegate: [$allowed]}
      editor: {allow: [site:read, "document:*"]}
      viewer: {allow: [site:read, read-published]}

resources:
  document:
    parents: [site]
    actions: [create, read, write, publish, delete]
    set_attributes: publish

permissions:
  read-published:
    resource: document
    action: read
    condition:
      StringEquals: {resource.status: published}
