version: 1
inspect: workspace:manage
definitions:
  default: {change: workspace:manage, list: workspace:enter}
scopes:
  workspace:
    actions: [enter, train, manage, delete]
    list: enter
    protected: owner
    roles:
      owner: {allow: ["*"], delegate: [$allowed]}
      member: {subject: true, allow: [workspace:enter, team:read]}
      trained: {allow: [workspace:train]}
      visitor: {allow: [enter-from-the-office]}
      neighbour: {allow: [enter-if-open]}
      circular: {requires: workspace:enter, allow: [workspace:enter]}
      member-if-trained: {requires: workspace:train, allow: [workspace:enter]}
      inspector: {requires: workspace:train, allow: [workspace:manage]}
  folder:
    parents: [workspace, folder]
    actions: [create, open, read, delete]
    roles:
      opener: {allow_here: [folder:open]}
      browser: {requires: folder:open, allow: [document:read]}
      reader: {also_on: [document], allow: [document:read]}
      guest: {also_on: [document], public: true, requires: workspace:enter, allow: [document:read]}
      editor:
        also_on: [document]
        requires: workspace:enter
        allow: [document:create, document:read, document:write, document:delete]
        delegate: [$allowed]
      expert: {extends: editor, requires: workspace:train}
      apprentice: {extends: editor, allow: [folder:read]}
      printer: {allow: [document:read, print-if-trained], delegate: [$allowed]}
      manager: {allow: ["folder:*", "document:*"], delegate: [$allowed]}
resources:
  team:
    parents: [workspace]
    actions: [create, read, delete]
    roles:
      member: {subject: true, allow: [team:read]}
  document:
    parents: [workspace, folder]
    actions: [create, read, write, print, delete]
    roles:
      filed-reader: {requires: folder:open, allow: [document:read]}
permissions:
  print-short:
    resource: document
    action: print
    requires: workspace:train
    condition: {NumericLessThan: {request.pages: 10}}
  print-if-trained: {resource: document, action: print, requires: workspace:train}
  enter-from-the-office:
    resource: workspace
    action: enter
    condition: {IpAddress: {request.ip: 192.0.2.0/24}}
  enter-if-open:
    resource: workspace
    action: enter
    condition: {StringEquals: {resource.open: "true"}}
