description: Sets nest 16 deep, and never in a cycle.
catalog: platform-teams

objects:
  organization:acme:
    - project:search
    - [team:a, team:b, team:c]
    - [team:0, team:1, team:2, team:3, team:4, team:5, team:6, team:7, team:8]
    - [team:9, team:10, team:11, team:12, team:13, team:14, team:15, team:16, team:17]

grants:
  organization:acme: {owner: olga}
  project:search: {viewer: team:16#member}
  team:1: {member: ann}
  team:2: {member: team:1#member}
  team:3: {member: team:2#member}
  team:4: {member: team:3#member}
  team:5: {member: team:4#member}
  team:6: {member: team:5#member}
  team:7: {member: team:6#member}
  team:8: {member: team:7#member}
  team:10: {member: team:9#member}
  team:11: {member: team:10#member}
  team:12: {member: team:11#member}
  team:13: {member: team:12#member}
  team:14: {member: team:13#member}
  team:15: {member: team:14#member}
  team:16: {member: team:15#member}

steps:
  # Two chains of eight join to make sixteen.
  - {as: ann, on: project:search, cannot: read}
  - {as: olga, grant: member, to: team:8#member, on: team:9}
  - {as: ann, on: project:search, can: read, cannot: write}
  - {as: ann, list: objects, type: project, expect: [project:search]}

  # A seventeenth fits at neither end, nor in the middle. A platform admin is no exception.
  - {as: olga, grant: member, to: team:16#member, on: team:17, expect: conflict, saying: the limit is 16}
  - {as: olga, grant: member, to: team:0#member, on: team:1, expect: conflict}
  - {grant: maintainer, to: team:0#member, on: team:1, expect: conflict}
  - {as: olga, grant: member, to: team:8#member, on: team:0}
  - {as: olga, grant: member, to: team:0#member, on: team:9, expect: conflict}

  # A second way round is no cycle, and keeps the access when the first goes.
  - {as: olga, grant: member, to: team:0#member, on: team:10}
  - {as: olga, revoke: member, from: team:8#member, on: team:9}
  - {as: ann, on: project:search, can: read}
  - {as: olga, revoke: member, from: team:8#member, on: team:0}
  - {as: ann, on: project:search, cannot: read}

  # A cycle is refused by whichever role it would close.
  - {as: olga, grant: [member, maintainer], to: team:a#member, on: team:a, expect: conflict, saying: a member of itself}
  - {as: olga, grant: member, to: team:a#member, on: team:b, expires_in: 1h}
  - {as: olga, grant: maintainer, to: team:b#member, on: team:c}
  - {as: olga, grant: [member, maintainer], to: team:c#member, on: team:a, expect: conflict}
  - {grant: member, to: team:c#member, on: team:a, expect: conflict}
  - {as: olga, grant: member, to: organization:acme#member, on: team:a}
  - {as: olga, grant: member, to: team:c#member, on: organization:acme, expect: conflict}

  # A grant that has expired is no link, and cannot be renewed into a cycle.
  - {advance: 1h}
  - {as: olga, grant: member, to: team:c#member, on: team:a}
  - {as: olga, grant: member, to: team:a#member, on: team:b, expect: conflict}
