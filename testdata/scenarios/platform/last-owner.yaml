description: A tenant keeps an owner who does not expire.

objects:
  organization:acme:
  account:corp: [organization:sub]
  account:home:

grants:
  organization:acme: {owner: olga, admin: adam}
  account:corp: {owner: carl}
  account:home: {owner: carl}
  organization:sub: {owner: sam}

steps:
  - {as: olga, revoke: owner, from: olga, on: organization:acme, expect: last_owner}
  - {as: olga, revoke-all: olga, on: organization:acme, expect: last_owner}
  - {as: olga, grant: owner, to: olga, on: organization:acme, expires_in: 1d, expect: last_owner}

  # An owner who expires does not count.
  - {as: olga, grant: owner, to: tim, on: organization:acme, expires_in: 1d}
  - {as: [olga, tim], revoke: owner, from: olga, on: organization:acme, expect: last_owner}
  - {as: olga, on: organization:acme, can: transfer-ownership}
  - {as: olga, grant: owner, to: tim, on: organization:acme, expect: changed}
  - {as: olga, revoke: owner, from: olga, on: organization:acme, expect: changed}
  - {as: tim, revoke: owner, from: tim, on: organization:acme, expect: last_owner}

  # An inherited owner counts, but one below does not.
  - {as: carl, revoke: owner, from: carl, on: account:corp, expect: last_owner}
  - {as: sam, revoke: owner, from: sam, on: organization:sub, expect: changed}
  - {as: carl, on: organization:sub, can: transfer-ownership}
  - {as: carl, set-parent: organization:sub, to: account:home, expect: changed}

  # Only a platform admin and delete-all are exempt.
  - {revoke: owner, from: tim, on: organization:acme, expect: changed}
  - {list: subjects, action: transfer-ownership, on: organization:acme, expect: []}
  - {as: carl, delete-all: account:corp}
  - {as: carl, on: account:corp, cannot: read}
