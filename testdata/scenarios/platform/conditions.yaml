description: Conditions read the resource, the user and the role, and a missing attribute never grants.

callers:
  ann: {metadata: {region: eu}}
  ben:
  gateway: {checker: true}

objects:
  organization:acme: [project:p1]

definitions:
  project:p1:
    resources:
      invoice: {actions: [create, read, approve, pay]}
    permissions:
      approve-within-limit:
        resource: invoice
        action: approve
        condition: {NumericLessThanEquals: {resource.amount: "{{role.metadata.limit}}"}}
      read-own-region:
        resource: invoice
        action: read
        condition: {StringEquals: {resource.region: {$ref: user.metadata.region}}}
      pay-unless-frozen:
        resource: invoice
        action: pay
        condition: {Not: {Equals: {resource.state: frozen}}}
    roles:
      clerk: {allow: [approve-within-limit, read-own-region, pay-unless-frozen], metadata: {limit: 1000}}
      manager: {allow: [approve-within-limit], metadata: {limit: 5000}}

grants:
  organization:acme: {owner: olga}
  project:p1: {clerk: [ann, ben], manager: max}

steps:
  - {as: olga, in: p1, set-parent: invoice:1, to: project:p1}
  - {as: [ann, max], in: p1, on: [invoice:1, project:p1], can: invoice:approve, context: {resource: {amount: 1000}}}
  - {as: ann, in: p1, on: invoice:1, cannot: approve, context: {resource: {amount: 1000.01}}}
  - {as: max, in: p1, on: invoice:1, can: approve, context: {resource: {amount: "1000.01"}}}
  - {as: ann, in: p1, on: invoice:1, can: [read, pay], context: {resource: {region: eu, state: open}}}
  - {as: ann, in: p1, on: invoice:1, cannot: [read, pay], context: {resource: {region: us, state: frozen}}}

  # Missing on one side, on both, or under Not.
  - {as: [ann, ben], in: p1, on: invoice:1, cannot: [approve, read, pay]}
  - {as: ben, in: p1, on: invoice:1, cannot: read, context: {resource: {region: eu}}}
  - {as: ann, in: p1, list: objects, expect: []}
  - {as: ann, list: permissions, on: project:p1, expect: []}
  - {as: ann, list: conditional, on: project:p1, expect: [invoice:approve, invoice:pay, invoice:read]}

  # A user's metadata comes from their token, or from a checker.
  - {as: [ann, ben], in: p1, on: invoice:1, cannot: read, context: {resource: {region: us}, user: {metadata: {region: us}}}}
  - {as: gateway, for: ben, in: p1, on: invoice:1, can: read, context: {resource: {region: us}, user: {metadata: {region: us}}}}

  # An unconditional permission wins.
  - {as: olga, grant: invoice:approve, to: ann, on: project:p1}
  - {as: ann, in: p1, on: invoice:1, can: approve, context: {resource: {amount: 9000}}}
  - {as: ann, list: conditional, on: project:p1, expect: [invoice:pay, invoice:read]}

  # A bad condition is refused when it is defined.
  - as: olga
    define: permissions/odd
    on: project:p1
    body: {resource: invoice, action: read, condition: {Resembles: {resource.region: eu}}}
    expect: invalid_request
    saying: Resembles
  - as: olga
    define: permissions/odd
    on: project:p1
    body: {resource: invoice, action: read, condition: {Equals: {tenant.region: eu}}}
    expect: invalid_request
    saying: tenant
