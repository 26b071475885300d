objects:
  organization:orchard:
    project:cider: [dashboard:yield]
    project:press:
  account:teo: [project:shed]
grants:
  organization:orchard: {owner: mira}
  account:teo: {owner: teo}
steps:
  - {as: mira, grant: owner, to: teo, on: organization:orchard, expires_in: 8h}
  - {as: teo, set-parent: dashboard:yield, to: project:shed, expect: conflict}
  - {as: teo, set-parent: [project:press, organization:orchard], to: account:teo, expect: conflict}
