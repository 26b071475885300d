description: No edit of a definition gives anyone more than its author could have granted.

objects:
  organization:acme:
    project:p1: [agent:a1]

definitions:
  project:p1:
    resources:
      invoice: {actions: [read, approve]}
    permissions:
      delete-scratch:
        resource: agent
        action: delete
        condition: {Equals: {resource.stage: scratch}}
      delete-by-group:
        resource: workflow
        action: delete
        condition: {Equals: {resource.stage: "{{group.metadata.stage}}"}}
      delete-by-role:
        resource: artifact
        action: delete
        condition: {Equals: {resource.stage: "{{role.metadata.stage}}"}}
    groups:
      billing: {permissions: [invoice:read]}
      shared: {permissions: [invoice:read]}
      cleanup: {permissions: [delete-by-group], metadata: {stage: scratch}}
    roles:
      clerk: {groups: [billing]}
      keeper: {groups: [shared], allow: [secret:write]}
      janitor: {groups: [cleanup], allow: [delete-scratch, delete-by-role], metadata: {stage: scratch}}
      lead: {grant: [delete-scratch, delete-by-role], metadata: {stage: scratch}}

grants:
  organization:acme: {owner: olga, admin: adam, dev: [dev, lee]}
  project:p1: {clerk: dev, janitor: dev, keeper: kim, lead: lee}

steps:
  # A dev edits roles and groups, within what a dev may hand out: custom resources.
  - {as: dev, define: roles/clerk, on: project:p1, body: {groups: [billing], allow: [invoice:approve]}, expect: replaced}
  - {as: dev, on: project:p1, can: invoice:approve}
  - {as: dev, define: roles/clerk, on: project:p1, body: {allow: [secret:write]}, expect: forbidden, saying: "secret:write"}
  - {as: dev, define: roles/clerk, on: project:p1, body: {allow: [agent:read]}, expect: forbidden}
  - {as: dev, define: roles/clerk, on: project:p1, body: {allow: ["*"]}, expect: forbidden}
  - {as: dev, define: roles/clerk, on: project:p1, body: {allow: ["*:approve"]}, expect: forbidden}
  - {as: dev, define: roles/clerk, on: project:p1, body: {groups: [API Key Admin]}, expect: forbidden}
  - {as: dev, define: roles/clerk, on: project:p1, body: {grant: [invoice:read]}, expect: forbidden, saying: delegate}
  - {as: dev, define: roles/fresh, on: project:p1, body: {allow: [secret:write]}, expect: forbidden}
  - {as: dev, define: groups/billing, on: project:p1, body: {permissions: [secret:write]}, expect: forbidden}
  - {as: dev, define: groups/billing, on: project:p1, body: {permissions: ["invoice:*"]}, expect: replaced}
  - {as: dev, on: project:p1, cannot: [secret:write, api-key:delete]}

  # The role as it was counts too, so a dev cannot weaken or delete a stronger one.
  - {as: dev, define: roles/keeper, on: project:p1, body: {allow: [invoice:read]}, expect: forbidden}
  - {as: dev, define: groups/shared, on: project:p1, body: {permissions: [invoice:approve]}, expect: forbidden, saying: keeper}
  - {as: kim, on: project:p1, can: [secret:write, invoice:read], cannot: invoice:approve}
  - {as: olga, revoke: keeper, from: kim, on: project:p1}
  - {as: dev, undefine: roles/keeper, on: project:p1, expect: forbidden}

  # Nor drop or widen a condition, or the metadata that it reads.
  - {as: [dev, lee], define: permissions/delete-scratch, on: project:p1, body: {resource: agent, action: delete}, expect: forbidden}
  - as: [dev, lee]
    define: permissions/delete-scratch
    on: project:p1
    body: {resource: agent, action: delete, condition: {In: {resource.stage: [scratch, live]}}}
    expect: forbidden
  - {as: dev, define: groups/cleanup, on: project:p1, body: {permissions: [delete-by-group], metadata: {stage: live}}, expect: forbidden}
  - as: dev
    define: roles/janitor
    on: project:p1
    body: {groups: [cleanup], allow: [delete-scratch, delete-by-role], metadata: {stage: live}}
    expect: forbidden
  - {as: dev, on: project:p1, can: [agent:delete, workflow:delete, artifact:delete], context: {resource: {stage: scratch}}}
  - {as: dev, on: project:p1, cannot: [agent:delete, workflow:delete, artifact:delete], context: {resource: {stage: live}}}

  # A right that is held under a condition hands out only that condition.
  - {as: lee, grant: delete-scratch, to: ann, on: project:p1, expect: changed}
  - {as: lee, grant: agent:delete, to: ann, on: project:p1, expect: forbidden}
  - {as: lee, define: roles/sweeper, on: project:p1, body: {allow: [delete-by-role], metadata: {stage: scratch}}, expect: created}
  - {as: lee, grant: sweeper, to: lee, on: project:p1}
  - {as: lee, define: roles/sweeper, on: project:p1, body: {allow: [delete-by-role], metadata: {stage: live}}, expect: forbidden}
  - {as: lee, define: roles/sweeper, on: project:p1, body: {allow: [artifact:delete]}, expect: forbidden}
  - {as: lee, on: project:p1, cannot: artifact:delete, context: {resource: {stage: live}}}

  # An admin holds agent:delete outright, and so may drop the condition; but not add what only owners hold.
  - {as: adam, define: permissions/delete-scratch, on: project:p1, body: {resource: agent, action: delete}, expect: replaced}
  - {as: [dev, ann], on: agent:a1, can: delete}
  - {as: adam, define: roles/tagger, on: organization:acme, body: {allow: [tag:create]}, expect: forbidden}
  - {as: olga, define: roles/tagger, on: organization:acme, body: {allow: [tag:create]}, expect: created}
  - {as: adam, grant: tagger, to: adam, on: organization:acme, expect: forbidden}
