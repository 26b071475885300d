# Each kind has another rule on who sets its attributes, and each action of a document another condition.
version: 1
inspect: workspace:manage
definitions:
  default: {change: workspace:manage, list: workspace:enter}
scopes:
  workspace:
    actions: [enter, manage, delete]
    list: enter
    protected: owner
    set_attributes: $none
    roles:
      owner: {allow: ["*"], except: [seal:stamp], delegate: [$allowed]}
      inspector: {allow: [workspace:manage]}
      notary: {allow: [seal:stamp]}
      reader:
        allow: [read-published, print-on-pro, share-if-open, tag-if-red, sign-if-named, export-as-csv, preview-in-time,
          delete-unless-held, comment-if-held, write-unless-locked]
  folder:
    parents: [workspace, folder]
    actions: [create, read, delete]
    roles:
      editor: {allow: ["folder:*", "document:*"]}
      glancer: {public: true, allow: [read-published]}
resources:
  document:
    parents: [workspace, folder]
    actions: [create, read, write, print, share, tag, sign, export, preview, comment, delete]
    set_attributes: write
  seal:
    parents: [workspace]
    actions: [create, read, stamp, delete]
    set_attributes: stamp
  badge:
    parents: [folder]
    actions: [create, read, delete]
    set_attributes: workspace:manage
permissions:
  read-published: {resource: document, action: read, condition: {StringEquals: {resource.status: published}}}
  print-on-pro: {resource: document, action: print, condition: {StringEquals: {scope.workspace.plan: pro}}}
  share-if-open:
    resource: document
    action: share
    condition: {Or: [{StringEquals: {scope.folder.status: open}}, {StringEquals: {scope.folder.createdBy: "{{user.id}}"}}]}
  tag-if-red: {resource: document, action: tag, condition: {StringEquals: {resource.tags.0: red}}}
  sign-if-named: {resource: document, action: sign, condition: {StringEquals: {user.email: "{{resource.signer.email}}"}}}
  export-as-csv:
    resource: document
    action: export
    condition: {StringEquals: {action.format: csv}, NotIpAddress: {request.ip: [203.0.113.0/24, "2001:db8::/32"]}}
  preview-in-time:
    resource: document
    action: preview
    condition: {DateGreaterThan: {request.time: "{{resource.from}}"}, DateLessThan: {request.time: "{{resource.until}}"}}
  delete-unless-held: {resource: document, action: delete, condition: {Exists: {resource.hold: false}}}
  comment-if-held: {resource: document, action: comment, condition: {Exists: {resource.hold: true}}}
  write-unless-locked: {resource: document, action: write, condition: {StringEquals: {resource.locked: "false"}}}
