description: An account's owner puts what a deleted organization left behind into another.

objects:
  account:corp:
    organization:old: [project:p1, project:p2, organization-member:m1]
    organization:new:

definitions:
  account:corp:
    groups:
      readers: {permissions: [agent:read]}
      snoopers: {permissions: [agent:read]}
  project:p1:
    roles:
      clerk: {groups: [readers]}
  project:p2:
    roles:
      snooper: {groups: [snoopers]}

grants:
  account:corp: {owner: carl}
  project:p1: {clerk: cleo}

steps:
  - {as: carl, delete-all: organization:old}
  - {as: cleo, on: project:p1, cannot: agent:read}
  - {as: carl, grant: owner, to: tim, on: account:corp, expires_in: 1h}
  - {as: tim, set-parent: organization-member:m1, to: organization:new, expect: forbidden}
  - {as: tim, set-parent: project:p1, to: account:corp, expect: conflict, saying: readers}
  - {as: carl, set-parent: [organization-member:m1, project:p1], to: organization:new, expect: changed}
  - {as: cleo, on: project:p1, can: agent:read}

  # A group that has grown beyond what the owner could hand out does not come back.
  - {define: groups/snoopers, on: account:corp, body: {permissions: ["*:read"]}}
  - {as: carl, set-parent: project:p2, to: organization:new, expect: conflict, saying: snoopers}
  - {as: carl, undefine: roles/snooper, on: project:p2}
  - {as: carl, set-parent: project:p2, to: organization:new, expect: changed}
