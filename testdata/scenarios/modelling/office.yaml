catalog: ../../catalogs/modelling/office.yaml

objects:
  workspace:acme: [document:payroll, document:minutes]

grants:
  workspace:acme: {owner: olga, member: ann}

steps:
  - {as: olga, set-attributes: workspace:acme, to: {office: [192.0.2.0/24, "2001:db8::/32"]}}
  - {as: olga, grant: reader, to: ann, on: document:payroll}

  # The share works from the office, and from nowhere else.
  - {as: ann, on: document:payroll, can: read, context: {request: {ip: 192.0.2.7}}}
  - {as: ann, on: document:payroll, can: read, context: {request: {ip: "2001:db8::7"}}}
  - {as: ann, on: document:payroll, cannot: read, context: {request: {ip: 203.0.113.9}}}
  - {as: ann, on: document:payroll, cannot: read}
  - {as: ann, list: objects, type: document, context: {request: {ip: 192.0.2.7}}, expect: [document:payroll]}
  - {as: ann, list: objects, type: document, context: {request: {ip: 203.0.113.9}}, expect: []}
  - {list: conditional-subjects, action: read, on: document:payroll, expect: [user:ann]}

  # It stops when she leaves the workspace, though nobody revokes it.
  - {as: olga, revoke: member, from: ann, on: workspace:acme}
  - {as: ann, on: document:payroll, cannot: read, context: {request: {ip: 192.0.2.7}}}
  - {list: subjects, action: read, on: document:payroll, context: {request: {ip: 192.0.2.7}}, expect: [user:olga]}
  - as: olga
    for: ann
    list: reasons
    action: read
    on: document:payroll
    context: {request: {ip: 192.0.2.7}}
    expect: [prerequisite_missing workspace:enter]

  # It works again if she comes back.
  - {as: olga, grant: member, to: ann, on: workspace:acme}
  - {as: ann, on: document:payroll, can: read, context: {request: {ip: 192.0.2.7}}}
