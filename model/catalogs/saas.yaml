version: 1
name: saas
description: Tenants and their projects, with five system roles over 35 permissions.

inspect: members:update
list_grants: members:view
audit: audit_logs:view

definitions:
  default: {change: settings:update, list: settings:view}

scopes:
  tenant:
    description: One customer.
    actions_of: tenants
    protected: owner
    roles:
      owner:
        description: Does everything.
        also_on: [project]
        allow: ["*"]
        delegate: [$allowed]
      admin:
        description: Does everything but delete the tenant and change its billing.
        also_on: [project]
        allow: ["*"]
        except: [tenants:delete, billing:update]
        delegate: [$allowed]
      reviewer:
        description: Sees sessions, and handles their reviews.
        also_on: [project]
        allow: [sessions:view, reviews:*]
      developer:
        description: Connects an application, with keys and webhooks.
        also_on: [project]
        allow: [projects:view, api_keys:*, webhooks:*, sessions:view, sessions:create, audit_logs:view, settings:view]
      readonly:
        description: Sees everything, and changes nothing.
        also_on: [project]
        allow: ["*:view"]

  project:
    description: A part of a tenant with roles of its own.
    parents: [tenant]
    actions_of: projects
    project: true

resources:
  tenants:
    parents: [tenant, project]
    actions: [view, update, delete]
  members:
    parents: [tenant, project]
    actions: [view, invite, update, remove]
    register: invite
  projects:
    parents: [tenant, project]
    actions: [view, create, update, delete]
  api_keys:
    parents: [tenant, project]
    actions: [view, create, revoke]
  webhooks:
    parents: [tenant, project]
    actions: [view, create, update, delete, test]
  sessions:
    parents: [tenant, project]
    actions: [view, create, cancel, retry, export]
  reviews:
    parents: [tenant, project]
    actions: [view, assign, approve, reject, request_retry, note]
  audit_logs:
    parents: [tenant, project]
    actions: [view]
  settings:
    parents: [tenant, project]
    actions: [view, update]
  billing:
    parents: [tenant, project]
    actions: [view, update]
