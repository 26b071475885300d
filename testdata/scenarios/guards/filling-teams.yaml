description: Nobody gets, or gives, through a team what they could not have granted.
catalog: ../../catalogs/guards/teams.yaml

callers:
  adam: {email: adam@example.com, groups: [/admins]}
  zoe: {}

objects:
  organization:acme:
    - [team:security, team:inner, team:leads, team:scouts, team:founders, team:friends, team:devs, team:temps, team:late]
    - [club:chess, club:bridge, repository:api, vault:keys]

definitions:
  organization:acme:
    roles:
      hirer: {grant: [team:read]}

grants:
  organization:acme: {owner: olga, admin: adam, steward: stu, coordinator: cora}
  vault:keys: {keyholder: [team:security#member, club:chess#fellow]}
  repository:api: {writer: team:devs#member}
  team:security:
    member: [sam, team:inner#member]
    maintainer: [mia, team:leads#member]
    recruiter: [rex, team:scouts#member]
    founder: team:founders#member
    hirer: hugo
  team:leads: {member: lea}
  team:scouts: {member: scott}
  team:friends: {member: adam}

steps:
  # An admin fills a team that holds only what he may give, and no other.
  - {as: adam, grant: [member, maintainer], to: adam, on: team:devs}
  - {as: adam, grant: [member, maintainer], to: adam, on: team:security, expect: forbidden, saying: vault:read}
  - {as: adam, grant: member, to: zoe, on: team:security, expect: forbidden}
  - {as: adam, grant: member, to: adam@example.com, on: team:security, expect: forbidden}
  - {as: adam, grant: member, to: group:/admins, on: team:security, expect: forbidden}
  - {as: adam, grant: member, to: team:friends#member, on: team:security, expect: forbidden}

  # Nor does he get a role that is no member but appoints members, or appoints those who do.
  - {as: adam, grant: [recruiter, founder], to: adam, on: team:security, expect: forbidden}
  - {as: adam, grant: [observer, team:manage], to: zoe, on: team:security}
  - {as: zoe, on: vault:keys, cannot: read}

  # Nor a place in a team that is in it, leads it, recruits for it or founded it.
  - {as: adam, grant: [member, maintainer, recruiter], to: adam, on: [team:inner, team:leads, team:scouts, team:founders], expect: forbidden}

  # A set whose role allows nothing is filled with any right at all, so any right appoints.
  - {as: adam, grant: [fellow, usher], to: adam, on: club:chess, expect: forbidden}

  # A role makes a member however far it extends the set's, but only on the set's own object.
  - {as: adam, grant: chief, to: adam, on: team:security, expect: forbidden}
  - {as: adam, grant: chief, to: adam, on: organization:acme}
  - {as: olga, grant: chief, to: chad, on: team:security}
  - {as: chad, on: vault:keys, can: read}
  - {as: olga, revoke: chief, from: chad, on: team:security}

  # A set's role that another kind can hold is a set there too.
  - {as: olga, grant: keyholder, to: club:bridge#member, on: vault:keys}
  - {as: adam, grant: [member, chief], to: adam, on: club:bridge, expect: forbidden}
  - {as: olga, grant: chief, to: chad, on: club:bridge}
  - {as: chad, list: objects, type: vault, expect: [vault:keys]}
  - {as: olga, delete-all: club:bridge}

  # A custom role on the team does not make a maintainer.
  - {as: adam, grant: hirer, to: adam, on: team:security}
  - {as: [adam, hugo], grant: member, to: zoe, on: team:security, expect: forbidden}
  - {as: adam, on: vault:keys, cannot: read}
  - {as: adam, list: objects, type: vault, expect: []}

  # A built-in role on the team does, held directly or through a set. It reaches no other team.
  - {as: [mia, rex, lea, scott], grant: member, to: zoe, on: team:security}
  - {as: [mia, rex, lea, scott], revoke: member, from: zoe, on: team:security}
  - {as: [mia, lea], grant: member, to: zoe, on: [team:inner, team:leads], expect: forbidden}
  - {as: sam, grant: member, to: zoe, on: team:security, expect: forbidden}

  # A maintainer with only "grant" adds no set, which others would fill.
  - {as: olga, grant: observer, to: mia, on: team:friends}
  - {as: mia, grant: member, to: team:friends#member, on: team:security, expect: forbidden, saying: "'delegate'"}

  # The right must come wholly from the team: a recruiter who is also an admin appoints no maintainer.
  - {as: olga, grant: admin, to: rex, on: organization:acme}
  - {as: rex, grant: maintainer, to: zoe, on: team:security, expect: forbidden}

  # "grant" for what a team holds lets one add a person. To add a set, or let others appoint, needs "delegate".
  - {as: [stu, cora], grant: member, to: zoe, on: team:devs}
  - {as: cora, grant: [maintainer, recruiter], to: zoe, on: team:devs, expect: forbidden, saying: "'delegate' for repository:"}
  - {as: cora, grant: member, to: team:friends#member, on: team:devs, expect: forbidden}
  - {as: olga, grant: recruiter, to: team:late#member, on: team:devs}
  - {as: cora, grant: member, to: zoe, on: team:late, expect: forbidden}
  - {as: adam, grant: member, to: team:friends#member, on: [team:devs, team:late]}

  # To take a member out, or to shorten their time, gives nothing. To lengthen or renew it does.
  - {as: adam, grant: member, to: sam, on: team:security, expect: unchanged}
  - {as: adam, grant: member, to: sam, on: team:security, expires_in: 1h}
  - {as: adam, grant: member, to: sam, on: team:security, expires_in: 2h, expect: forbidden}
  - {as: adam, grant: member, to: sam, on: team:security, expect: forbidden}
  - {as: adam, revoke: member, from: team:inner#member, on: team:security, expect: changed}
  - {as: adam, grant: member, to: adam, on: team:inner}
  - {advance: 1h}
  - {as: adam, grant: member, to: sam, on: team:security, expires_in: 1m, expect: forbidden}

  # A right for an hour makes a member for an hour, whether it is to the team or to what the team holds.
  - {as: olga, grant: maintainer, to: tim, on: team:security, expires_in: 1h}
  - {as: olga, grant: member, to: ted, on: team:leads, expires_in: 1h}
  - {as: olga, grant: keyholder, to: adam, on: vault:keys, expires_in: 1h}
  - {as: [tim, ted, adam], grant: member, to: zoe, on: team:security, expect: forbidden, saying: outlast}
  - {as: [tim, ted, adam], grant: member, to: zoe, on: team:security, expires_in: 1h}
  - {as: adam, grant: keyholder, to: team:friends#member, on: vault:keys, expect: forbidden, saying: outlast}
  - {as: adam, grant: maintainer, to: adam, on: team:security, expect: forbidden}

  # What he holds through that membership does not let him prolong it.
  - {as: adam, grant: [member, founder], to: adam, on: team:security, expires_in: 1h}
  - {as: adam, grant: [member, founder], to: adam, on: team:security, expires_in: 2h, expect: forbidden}
  - {advance: 1h}
  - {as: [adam, tim, ted, zoe], on: vault:keys, cannot: read}

  # A team's grant counts until it expires, and no longer.
  - {as: olga, grant: keyholder, to: team:temps#member, on: vault:keys, expires_in: 1h}
  - {as: adam, grant: member, to: adam, on: team:temps, expires_in: 1m, expect: forbidden}
  - {advance: 1h}
  - {as: adam, grant: member, to: adam, on: team:temps}

  # An organization's admins maintain its members.
  - {as: olga, grant: keyholder, to: organization:acme#member, on: vault:keys}
  - {as: adam, grant: member, to: zoe, on: organization:acme}
  - {as: zoe, on: vault:keys, can: read}

  # To delete a team and make it again wins nothing.
  - {as: adam, delete-all: [team:leads, team:security]}
  - {as: adam, set-parent: [team:leads, team:security], to: organization:acme}
  - {as: adam, grant: maintainer, to: adam, on: [team:leads, team:security]}
  - {as: [adam, mia], on: vault:keys, cannot: read}
  - {list: subjects, action: read, on: vault:keys, expect: [user:olga, club:chess#fellow, organization:acme#member, user:zoe]}
