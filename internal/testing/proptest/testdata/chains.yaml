# The least that has both kinds of chain: folders in folders, and teams in teams.
version: 1
scopes:
  org:
    actions: [read]
  folder:
    parents: [org, folder]
    actions: [read]
    roles:
      reader: {allow: ["*:read"]}
resources:
  team:
    parents: [org]
    actions: [read]
    roles:
      member: {subject: true, allow: [team:read]}
  doc: {parents: [folder], actions: [read, write]}
