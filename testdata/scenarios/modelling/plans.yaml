catalog: ../../catalogs/modelling/plans.yaml

callers:
  billing: {registrar: true}

objects:
  organization:acme: [report:sales]
  organization:tiny: [report:visits]

grants:
  organization:acme: {owner: olga, member: [ann, cat]}
  organization:tiny: {owner: tom, member: cat}

steps:
  # Your billing service records each subscription. A customer cannot.
  - {as: billing, set-attributes: organization:acme, to: {plan: business, export_rows: 50000}}
  - {as: billing, set-attributes: organization:tiny, to: {plan: free, export_rows: 100}}
  - {as: tom, set-attributes: organization:tiny, to: {plan: business}, expect: forbidden}
  - {as: tom, grant: report:schedule, to: tom, on: organization:tiny, expect: forbidden}

  # A feature goes with the organization, so cat has it in only one of her two.
  - {as: [olga, ann, cat], on: report:sales, can: schedule}
  - {as: [tom, cat], on: report:visits, can: read, cannot: schedule}
  - {as: cat, list: objects, action: schedule, expect: [report:sales]}

  # The quantity comes with the question.
  - {as: cat, on: report:visits, can: export, context: {request: {rows: 100}}}
  - {as: cat, on: report:visits, cannot: export, context: {request: {rows: 101}}}
  - {as: cat, on: report:visits, cannot: export}
  - {as: cat, list: objects, action: export, context: {request: {rows: 5000}}, expect: [report:sales]}

  # An upgrade is one call, however many members there are.
  - {as: billing, set-attributes: organization:tiny, to: {plan: team, export_rows: 5000}}
  - {list: subjects, action: schedule, on: report:visits, expect: [user:cat, user:tom]}
