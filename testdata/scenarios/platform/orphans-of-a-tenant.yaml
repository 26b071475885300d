description: An account's owner puts what a deleted organization left behind into another.

objects:
  account:corp:
    organization:old: [project:p1, organization-member:m1]
    organization:new:

definitions:
  account:corp:
    groups:
      readers: {permissions: [agent:read]}
  project:p1:
    roles:
      clerk: {groups: [readers], allow: [agent:execute]}

grants:
  account:corp: {owner: carl}
  project:p1: {clerk: cleo}

steps:
  - {as: carl, delete-all: organization:old}
  - {as: cleo, on: project:p1, cannot: agent:read}
  - {as: carl, grant: owner, to: tim, on: account:corp, expires_in: 1h}
  - {as: tim, set-parent: organization-member:m1, to: organization:new, expect: forbidden}

  # The group may have grown while nothing used it, so the orphan's role does not get it back.
  - {as: tim, define: groups/readers, on: account:corp, body: {permissions: [agent:read, agent:delete]}}
  - {as: carl, set-parent: [organization-member:m1, project:p1], to: organization:new, expect: changed}
  - {as: cleo, on: project:p1, can: agent:execute, cannot: [agent:read, agent:delete]}
  - {as: carl, define: roles/clerk, on: project:p1, body: {groups: [readers]}}
  - {as: cleo, on: project:p1, can: agent:read}
