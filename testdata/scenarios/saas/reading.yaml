description: The permissions that read the grants and the audit, and one id in two kinds.
catalog: saas

objects:
  tenant:acme:
    project:p1: [sessions:s1]
    project:p2: [projects:p1]
  tenant:globex: [projects:elsewhere]

grants:
  tenant:acme: {owner: olga, developer: dev}
  project:p1: {members:view: mia}

steps:
  - {as: mia, list: grants, on: project:p1, expect: [user:mia members:view project:p1]}
  - {as: mia, list: grants, on: sessions:s1, expect: []}
  - {as: mia, list: audit, on: project:p1, expect: forbidden, saying: "audit_logs:view"}
  - {as: mia, list: grants, on: tenant:acme, expect: forbidden}
  - {as: dev, list: grants, on: project:p1, expect: forbidden, saying: "members:view"}
  - {as: dev, list: audit, on: project:p1, expect: [platform-admin set-parent applied, platform-admin set-parent applied, platform-admin grant applied]}

  # Neither shows what others may do.
  - {as: [mia, dev], for: olga, check: view, on: project:p1, expect: forbidden}
  - {as: [mia, dev], list: subjects, action: view, on: project:p1, expect: forbidden}

  - {as: dev, in: p1, on: tenant:acme, can: projects:view, context: {resource: {id: p1}}}
  - {as: dev, on: tenant:acme, cannot: projects:view, context: {resource: {id: elsewhere}}}
