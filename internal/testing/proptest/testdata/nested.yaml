# What no shipped catalogue has: scopes that move within a tenant, a tenant below one that
# is not, and an owner who cannot do everything.
version: 1
inspect: project:manage
definitions:
  default: {change: project:manage, list: project:read}
scopes:
  company:
    actions: [read, delete]
    protected: owner
    roles:
      owner: {allow: ["*"], except: [vault:open], delegate: [$allowed]}
  region:
    parents: [company]
    actions: [create, read, delete]
  team:
    parents: [company, region]
    actions: [create, read, delete]
    protected: owner
    roles:
      owner: {allow: ["team:*", "project:*", "note:*", $custom], delegate: [$allowed]}
  project:
    parents: [company, region, team]
    actions: [create, read, manage, delete]
    project: true
    roles:
      admin: {also_on: [company, region, team, note, vault], allow: ["*"], delegate: [$allowed]}
      mover: {also_on: [company, region, team], allow: ["*:create", "*:delete"]}
      reader: {also_on: [company, region, team, note], allow: ["*:read"], grant: [note:read]}
resources:
  note: {parents: [region, team, project], actions: [create, read, delete]}
  vault: {parents: [project], actions: [create, open, delete]}
