version: 1
name: documents
description: A repository of documents, in which editors share reading and only admins share more.

inspect: repository:update

definitions:
  default: {change: repository:update, list: repository:read}

scopes:
  repository:
    description: A set of documents, which may define custom resources.
    actions: [read, update, delete]
    protected: admin
    project: true
    roles:
      admin:
        description: Does everything, and assigns every role.
        also_on: [documents]
        allow: ["*"]
        grant: ["*"]
        delegate: ["*"]
      editor:
        description: Writes documents, and lets others read them.
        also_on: [documents]
        allow: [documents:create, documents:read, documents:update]
        grant: [documents:read]
      user:
        description: Reads documents.
        also_on: [documents]
        allow: [documents:read]

resources:
  documents:
    parents: [repository]
    actions: [create, read, update, delete, flat-documents:read]
    # Only an admin deletes, so the admin of one document sees who has access to it.
    inspect: delete
