description: Which text is a set, and which is an id.
catalog: platform-teams

callers:
  impostor: {id: "team:eng#member"}
  lead: {id: "team:eng#maintainer"}
  odd: {id: "agent:indexer#viewer"}

objects:
  organization:acme:
    team:eng:
    team:a:b#c:
    project:search: [agent:indexer, agent:ranker]

grants:
  organization:acme: {owner: olga}
  team:eng: {member: ann, maintainer: mia}
  team:a:b#c: {member: bea}

steps:
  # Any spelling of the type and the role names the set, and replies use the catalogue's.
  - {as: olga, grant: viewer, to: Team:eng#MEMBER, on: agent:indexer, expect: changed}
  - {as: olga, grant: viewer, to: team:eng#member, on: agent:indexer, expect: unchanged}
  - {list: grants, on: agent:indexer, expect: [team:eng#member viewer agent:indexer]}

  # A token's subject, and the id in a question, are never a set.
  - {as: impostor, on: agent:indexer, cannot: read}
  - {for: impostor, on: agent:indexer, cannot: read}
  - {as: impostor, list: objects, expect: []}
  - {as: impostor, revoke: viewer, from: team:eng#member, on: agent:indexer, expect: forbidden}

  # "user:" forces an id, which the set's members do not share.
  - {as: olga, grant: viewer, to: user:team:eng#member, on: agent:ranker}
  - {as: impostor, list: objects, expect: [agent:ranker]}
  - {as: ann, on: agent:ranker, cannot: read}
  - {list: subjects, action: read, on: agent:ranker, expect: [user:olga, user:team:eng#member]}
  - {as: olga, revoke: viewer, from: team:eng#member, on: agent:ranker, expect: unchanged}

  # The text is split at its first ":" and its last "#".
  - {as: olga, grant: operator, to: team:a:b#c#member, on: agent:ranker}
  - {as: bea, on: agent:ranker, can: execute}
  - {list: subjects, action: execute, on: agent:ranker, expect: [user:olga, team:a:b#c#member, user:bea]}

  # A role that is not declared a set, even one that extends a set's role, leaves the text an id.
  - {as: olga, grant: developer, to: team:eng#maintainer, on: agent:indexer}
  - {as: olga, grant: developer, to: agent:indexer#viewer, on: agent:indexer}
  - {as: [lead, odd], on: agent:indexer, can: write}
  - {as: [mia, ann], on: agent:indexer, cannot: write}
  - {list: subjects, action: write, on: agent:indexer, expect: [user:olga, user:team:eng#maintainer, user:agent:indexer#viewer]}

  # Deleting the team leaves the id's grant alone.
  - {as: olga, delete-all: team:eng}
  - {as: impostor, on: agent:ranker, can: read}
