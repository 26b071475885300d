description: What each of the five system roles holds, on a tenant and on a project.
catalog: saas

objects:
  tenant:acme: [project:web]
  tenant:globex: [project:shop]

grants:
  tenant:acme: {owner: olga, admin: adam, reviewer: rita, developer: dave, readonly: rory}
  project:web: {owner: web-olga, admin: web-adam, reviewer: web-rita, developer: web-dave, readonly: web-rory}
  tenant:globex: {owner: gina}

steps:
  # The owner has all 35 permissions.
  - as: olga
    on: [tenant:acme, project:web]
    list: permissions
    expect: [
      tenants:view, tenants:update, tenants:delete,
      members:view, members:invite, members:update, members:remove,
      projects:view, projects:create, projects:update, projects:delete,
      api_keys:view, api_keys:create, api_keys:revoke,
      webhooks:view, webhooks:create, webhooks:update, webhooks:delete, webhooks:test,
      sessions:view, sessions:create, sessions:cancel, sessions:retry, sessions:export,
      reviews:view, reviews:assign, reviews:approve, reviews:reject, reviews:request_retry, reviews:note,
      audit_logs:view, settings:view, settings:update, billing:view, billing:update]
  - {as: [olga, web-olga], on: project:web, can: [tenants.delete, billing.update, sessions.export]}

  # The admin lacks two of them.
  - as: adam
    on: [tenant:acme, project:web]
    list: permissions
    expect: [
      tenants:view, tenants:update,
      members:view, members:invite, members:update, members:remove,
      projects:view, projects:create, projects:update, projects:delete,
      api_keys:view, api_keys:create, api_keys:revoke,
      webhooks:view, webhooks:create, webhooks:update, webhooks:delete, webhooks:test,
      sessions:view, sessions:create, sessions:cancel, sessions:retry, sessions:export,
      reviews:view, reviews:assign, reviews:approve, reviews:reject, reviews:request_retry, reviews:note,
      audit_logs:view, settings:view, settings:update, billing:view]
  - {as: adam, on: tenant:acme, can: [tenants.update, billing.view], cannot: [tenants.delete, billing.update, delete]}
  - {as: [adam, web-adam], on: project:web, can: [projects.delete, delete], cannot: [tenants.delete, billing.update]}

  - as: [rita, web-rita]
    on: project:web
    list: permissions
    expect: [sessions:view, reviews:view, reviews:assign, reviews:approve, reviews:reject, reviews:request_retry, reviews:note]
  - as: rita
    on: tenant:acme
    can: [sessions.view, reviews.view, reviews.assign, reviews.approve, reviews.reject, reviews.request_retry, reviews.note]
    cannot: [sessions.create, projects.view, tenants.view]

  - as: [dave, web-dave]
    on: project:web
    list: permissions
    expect: [
      projects:view, api_keys:view, api_keys:create, api_keys:revoke,
      webhooks:view, webhooks:create, webhooks:update, webhooks:delete, webhooks:test,
      sessions:view, sessions:create, audit_logs:view, settings:view]
  - as: dave
    on: tenant:acme
    can: [projects.view, api_keys.revoke, webhooks.test, sessions.view, sessions.create, audit_logs.view, settings.view]
    cannot: [sessions.cancel, settings.update, reviews.view, members.view]

  - as: [rory, web-rory]
    on: project:web
    list: permissions
    expect: [
      tenants:view, members:view, projects:view, api_keys:view, webhooks:view,
      sessions:view, reviews:view, audit_logs:view, settings:view, billing:view]
  - {as: rory, on: tenant:acme, can: [tenants.view, billing.view], cannot: [sessions.export, reviews.note]}

  # No role reaches upward, or into another tenant.
  - {as: [web-olga, web-adam, web-rita, web-dave, web-rory, gina], on: tenant:acme, list: permissions, expect: []}
  - {as: [olga, web-olga], on: [tenant:globex, project:shop], cannot: sessions.view}

  # Every tenant has the system roles, and none can change them.
  - as: gina
    on: tenant:globex
    list: definitions
    kind: roles
    expect: [owner (system), admin (system), reviewer (system), developer (system), readonly (system)]
  - {as: olga, define: roles/reviewer, on: tenant:acme, body: {allow: [billing.view]}, expect: conflict}
  - {as: olga, undefine: roles/readonly, on: tenant:acme, expect: conflict}
  - {as: rita, on: tenant:acme, cannot: billing.view}
