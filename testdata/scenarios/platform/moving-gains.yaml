description: A move gives its mover nothing new, and brings in no grant that they could not give.

objects:
  organization:acme:
    project:p1: [secret:s1, secret:s2, agent:a1]
    project:p2:
  account:teo:
    project:shed: [agent:b1, agent:b2]

definitions:
  organization:acme:
    roles:
      porter: {allow: [secret:create, secret:delete]}

grants:
  organization:acme: {owner: olga, porter: pat, dev: teo}
  account:teo: {owner: teo}
  project:p2: {viewer: pat, admin: tim}
  agent:b1: {admin: teo}

steps:
  # Pat may not read the secret where it is, and would where it goes.
  - {as: pat, set-parent: secret:s1, to: project:p2, expect: forbidden, saying: "secret:read"}
  - {as: olga, grant: secret:read, to: pat, on: secret:s1, expires_in: 1h}
  - {as: pat, set-parent: secret:s1, to: project:p2, expect: forbidden}
  - {as: olga, grant: secret:read, to: pat, on: secret:s1}
  - {as: pat, set-parent: secret:s1, to: project:p2, expect: changed}

  # What Tim has for an hour, he does not keep by moving it to where he is admin for good.
  - {as: olga, grant: [admin, owner], to: tim, on: organization:acme, expires_in: 1h}
  - {as: tim, set-parent: secret:s2, to: project:p2, expect: forbidden}
  - {as: tim, set-parent: secret:s1, to: project:p1, expect: changed}

  # The mover's own grant comes along too, so it does not vouch for itself.
  - {as: teo, set-parent: agent:b1, to: project:p1, expect: conflict, saying: admin of user 'teo' on agent 'b1'}
  - {as: teo, revoke: admin, from: teo, on: agent:b1}
  - {as: teo, set-parent: agent:b1, to: project:p1, expect: changed}

  # A grant that comes along may not outlast the mover's right, and one that has expired does not count.
  - {as: olga, grant: admin, to: teo, on: organization:acme, expires_in: 2h}
  - {as: teo, grant: viewer, to: una, on: agent:b2}
  - {as: teo, set-parent: agent:b2, to: project:p1, expect: conflict, saying: una}
  - {as: teo, grant: viewer, to: una, on: agent:b2, expires_in: 2h}
  - {as: teo, set-parent: agent:b2, to: project:p1, expect: changed}
  - {as: teo, grant: admin, to: una, on: project:shed, expires_in: 3h}
  - {advance: 3h}
  - {as: teo, set-parent: project:shed, to: organization:acme, expect: changed}
