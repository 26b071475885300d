version: 1
inspect: organization:manage

scopes:
  organization:
    actions: [read, manage, delete]
    protected: owner
    set_attributes: $none
    roles:
      owner:
        extends: member
        allow: ["organization:*", report:create, report:delete]
        delegate: [$allowed]
      member:
        allow: [organization:read, report:read, schedule-on-a-paid-plan, export-within-the-limit]

resources:
  report:
    parents: [organization]
    actions: [create, read, schedule, export, delete]

permissions:
  schedule-on-a-paid-plan:
    resource: report
    action: schedule
    condition:
      StringIn: {scope.organization.plan: [team, business]}
  export-within-the-limit:
    resource: report
    action: export
    condition:
      NumericLessThanEquals: {request.rows: "{{scope.organization.export_rows}}"}
