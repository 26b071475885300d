description: Access is the union of the tenant role, the project role and the direct grants on each.
catalog: saas

objects:
  tenant:acme: [project:web, project:api]

grants:
  tenant:acme: {owner: olga, reviewer: rita, billing.view: rita}
  project:web: {developer: rita, sessions.export: rita}

steps:
  # Two roles give sessions:view, and it is listed once.
  - as: rita
    on: project:web
    list: permissions
    expect: [
      sessions:view, reviews:view, reviews:assign, reviews:approve, reviews:reject, reviews:request_retry, reviews:note,
      projects:view, api_keys:view, api_keys:create, api_keys:revoke, sessions:create, audit_logs:view, settings:view,
      webhooks:view, webhooks:create, webhooks:update, webhooks:delete, webhooks:test,
      billing:view, sessions:export]
  - {as: rita, on: project:web, can: [reviews.approve, webhooks.test, billing.view, sessions.export], cannot: billing.update}

  # What is held on a project counts on that project alone.
  - as: rita
    on: [tenant:acme, project:api]
    list: permissions
    expect: [
      sessions:view, reviews:view, reviews:assign, reviews:approve, reviews:reject, reviews:request_retry, reviews:note,
      billing:view]
  - {as: rita, on: [tenant:acme, project:api], cannot: [webhooks.test, sessions.export]}

  # Nothing subtracts: not a lesser role below, nor revoking a permission that a role gives.
  - {as: olga, grant: readonly, to: olga, on: project:web, expect: changed}
  - {as: olga, on: project:web, can: [projects.delete, billing.update]}
  - {as: olga, revoke: reviews.approve, from: rita, on: [tenant:acme, project:web], expect: unchanged}
  - {as: olga, grant: reviews.note, to: rita, on: tenant:acme, expect: changed}
  - {as: olga, revoke: reviews.note, from: rita, on: tenant:acme, expect: changed}
  - {as: rita, on: [tenant:acme, project:web], can: [reviews.approve, reviews.note]}

  # Each source goes on its own.
  - {as: olga, revoke: developer, from: rita, on: project:web, expect: changed}
  - {as: rita, on: project:web, can: [sessions.view, sessions.export], cannot: webhooks.test}
  - {as: olga, revoke: reviewer, from: rita, on: tenant:acme, expect: changed}
  - {as: rita, on: project:web, list: permissions, expect: [billing:view, sessions:export]}
  - {as: olga, revoke: billing.view, from: rita, on: tenant:acme, expect: changed}
  - {as: rita, on: project:web, list: permissions, expect: [sessions:export]}
