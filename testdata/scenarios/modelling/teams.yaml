catalog: ../../catalogs/modelling/teams.yaml

objects:
  organization:acme: [team:eng, team:backend, repository:api, repository:site]

grants:
  organization:acme: {owner: olga, member: [ann, ben, mia]}
  team:backend: {maintainer: mia}

steps:
  # The base role: every member reads every repository.
  - {as: ben, on: repository:api, cannot: read}
  - {as: olga, grant: reader, to: organization:acme#member, on: organization:acme}
  - {as: ben, list: objects, type: repository, expect: [repository:api, repository:site]}

  # Backend is part of eng, and eng writes to one repository.
  - {as: olga, grant: member, to: team:backend#member, on: team:eng}
  - {as: olga, grant: writer, to: team:eng#member, on: repository:api}
  - {as: mia, grant: member, to: ann, on: team:backend}
  - {as: ann, on: repository:api, can: push, cannot: delete}
  - {as: ben, on: repository:api, cannot: push}
  - {as: ann, list: objects, action: push, expect: [repository:api]}
  - list: subjects
    action: push
    on: repository:api
    expect: [team:eng#member, team:backend#member, user:ann, user:mia, user:olga]
  - as: ann
    list: paths
    action: push
    on: repository:api
    expect: [ann → member of team backend → member of team eng → writer on repository api → repository:push]

  # Nobody lets themselves in, and no team contains itself.
  - {as: ben, grant: member, to: ben, on: team:backend, expect: forbidden}
  - {as: olga, grant: member, to: team:eng#member, on: team:backend, expect: conflict}

  # Leaving the inner team counts at once.
  - {as: mia, revoke: member, from: ann, on: team:backend}
  - {as: ann, on: repository:api, can: read, cannot: push}
