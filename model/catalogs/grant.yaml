version: 1
name: grant
description: Accounts, organizations and projects, with the resources, groups and roles of the Grant platform.

inspect: user:export-data

definitions:
  resources: {create: resource:create, update: resource:update, delete: resource:delete, list: resource:query}
  permissions: {create: permission:create, update: permission:update, delete: permission:delete, list: permission:query}
  groups: {create: group:create, update: group:update, delete: group:delete, list: group:query}
  roles: {create: role:create, update: role:update, delete: role:delete, list: role:query}

scopes:
  account:
    description: The top of a tenant, for one person or for a company.
    actions: [read, delete, query]
    protected: owner
    roles:
      owner:
        description: Owns the account, and every organization and project in it.
        aliases: [personal-account-owner, organization-account-owner]
        extends: organization/owner
        groups:
          - Account Common
          - Personal Account Owner
          - Organization Account Owner
          - Account Project Owner
          - Account Project App Owner
        allow: [account:*]
        delegate: [$allowed]

  organization:
    description: A team and its projects.
    parents: [account]
    actions: [create, read, update, delete, query]
    protected: owner
    roles:
      owner:
        description: Does everything in the organization, and appoints other owners.
        extends: viewer
        groups:
          - User Owner
          - Organization Owner
          - Project Owner
          - Project App Owner
          - Resource Owner
          - Role Owner
          - Group Owner
          - Permission Owner
          - Tag Owner
          - API Key Owner
          - Organization Member Owner
          - Organization Invitation Owner
        allow: [$custom]
        # The patterns let an owner hand out custom roles that use them.
        delegate:
          - $allowed
          - user:*
          - organization:*
          - project:*
          - project-app:*
          - resource:*
          - role:*
          - group:*
          - permission:*
          - tag:*
          - api-key:*
          - organization-member:*
          - organization-invitation:*
          - project-user:*
      admin:
        description: Runs the organization, and assigns every role but owner.
        extends: viewer
        groups:
          - User Admin
          - Organization Admin
          - Project Admin
          - Project App Admin
          - Resource Admin
          - Role Admin
          - Group Admin
          - Permission Admin
          - API Key Admin
          - Organization Member Admin
          - Organization Invitation Admin
        allow: [$custom]
        delegate: [$allowed]
      dev:
        description: Builds projects, and hands out access to their custom resources.
        aliases: [developer]
        extends: viewer
        groups:
          - User Dev
          - Project Dev
          - Project App Dev
          - Resource Dev
          - Role Dev
          - Group Dev
          - Permission Dev
          - API Key Dev
        grant: [$custom]
      viewer:
        description: Has what every role has, which is mostly reading.
        groups:
          - User Common
          - Organization Common
          - Project Common
          - Resource Common
          - Role Common
          - Group Common
          - Permission Common
          - Tag Common
          - API Key Common
          - Organization Member Common
          - Organization Invitation Common
          - Project User Common
          - User Session Common
          - User Authentication Method Common

  project:
    description: One application's own space, which may define custom resources.
    parents: [account, organization]
    actions: [create, update, delete, query]
    project: true

resources:
  user:
    description: A person's record.
    parents: [account, organization, project]
    actions: [create, read, update, delete, query, export-data, upload-picture]
    # A person can belong to many tenants, so no tenant may claim the record.
    register: $none
  user-session:
    parents: [account, organization, project]
    actions: [read, query]
  user-authentication-method:
    parents: [account, organization, project]
    actions: [read, query]
  api-key:
    parents: [account, organization, project]
    actions: [create, delete, query, revoke, exchange]
  role:
    parents: [account, organization, project]
    actions: [create, update, delete, query]
  group:
    parents: [account, organization, project]
    actions: [create, update, delete, query]
  permission:
    parents: [account, organization, project]
    actions: [create, update, delete, query]
  tag:
    parents: [account, organization, project]
    actions: [create, update, delete, query]
  organization-member:
    parents: [organization]
    actions: [read, update, remove, query]
  organization-invitation:
    parents: [organization]
    actions: [create, read, query, revoke, resend-email, renew]
  project-user:
    parents: [project]
    actions: [read, query]
  project-app:
    parents: [project]
    actions: [create, update, delete, query]
  resource:
    parents: [project]
    actions: [create, update, delete, query]

permissions:
  update-own-user:
    resource: user
    action: update
    condition:
      StringEquals: {resource.id: "{{user.id}}"}
  upload-own-picture:
    resource: user
    action: upload-picture
    condition:
      StringEquals: {resource.id: "{{user.id}}"}
  delete-own-api-key:
    resource: api-key
    action: delete
    condition:
      StringEquals: {resource.createdBy: "{{user.id}}"}
  revoke-own-api-key:
    resource: api-key
    action: revoke
    condition:
      StringEquals: {resource.createdBy: "{{user.id}}"}
  read-own-session:
    resource: user-session
    action: read
    condition:
      Or:
        - StringEquals: {resource.userId: "{{user.id}}"}
        - StringEquals: {resource.createdBy: "{{user.id}}"}
  query-own-session:
    resource: user-session
    action: query
    condition:
      Or:
        - StringEquals: {resource.userId: "{{user.id}}"}
        - StringEquals: {resource.createdBy: "{{user.id}}"}
  read-own-authentication-method:
    resource: user-authentication-method
    action: read
    condition:
      Or:
        - StringEquals: {resource.userId: "{{user.id}}"}
        - StringEquals: {resource.createdBy: "{{user.id}}"}
  query-own-authentication-method:
    resource: user-authentication-method
    action: query
    condition:
      Or:
        - StringEquals: {resource.userId: "{{user.id}}"}
        - StringEquals: {resource.createdBy: "{{user.id}}"}

# Every group that Grant publishes is here, the empty ones too.
groups:
  Account Common: [account:read, account:query]
  Personal Account Owner: [account:delete]
  Organization Account Owner: [account:delete]
  Account Project Owner: [project:create, project:update, project:delete]
  Account Project App Owner: [project-app:create, project-app:update, project-app:delete, project-app:query]

  User Common: [user:read, user:query]
  User Owner: [user:create, user:update, user:delete, user:export-data, user:upload-picture]
  User Admin: [user:create, user:update, user:delete, user:export-data, user:upload-picture]
  User Dev: [update-own-user, upload-own-picture]
  User Viewer: []

  Organization Common: [organization:create, organization:read, organization:query]
  Organization Owner: [organization:update, organization:delete]
  Organization Admin: [organization:update, organization:delete]
  Organization Dev: []
  Organization Viewer: []

  Project Common: [project:query]
  Project Owner: [project:create, project:update, project:delete]
  Project Admin: [project:create, project:update, project:delete]
  Project Dev: [project:create, project:update, project:delete]
  Project Viewer: []

  Project App Owner: [project-app:create, project-app:update, project-app:delete, project-app:query]
  Project App Admin: [project-app:create, project-app:update, project-app:delete, project-app:query]
  Project App Dev: [project-app:create, project-app:update, project-app:delete, project-app:query]
  Project App Viewer: []

  Resource Common: [resource:query]
  Resource Owner: [resource:create, resource:update, resource:delete]
  Resource Admin: [resource:create, resource:update, resource:delete]
  Resource Dev: [resource:create, resource:update, resource:delete]
  Resource Viewer: []

  Role Common: [role:query]
  Role Owner: [role:create, role:update, role:delete]
  Role Admin: [role:create, role:update, role:delete]
  Role Dev: [role:create, role:update, role:delete]
  Role Viewer: []

  Group Common: [group:query]
  Group Owner: [group:create, group:update, group:delete]
  Group Admin: [group:create, group:update, group:delete]
  Group Dev: [group:create, group:update, group:delete]
  Group Viewer: []

  Permission Common: [permission:query]
  Permission Owner: [permission:create, permission:update, permission:delete]
  Permission Admin: [permission:create, permission:update, permission:delete]
  Permission Dev: [permission:create, permission:update, permission:delete]
  Permission Viewer: []

  Tag Common: [tag:query]
  Tag Owner: [tag:create, tag:update, tag:delete]
  Tag Admin: []
  Tag Dev: []
  Tag Viewer: []

  API Key Common: [api-key:query, api-key:exchange]
  API Key Owner: [api-key:create, api-key:delete, api-key:revoke]
  API Key Admin: [api-key:create, api-key:delete, api-key:revoke]
  API Key Dev: [api-key:create, delete-own-api-key, revoke-own-api-key]
  API Key Viewer: []

  Organization Member Common: [organization-member:read, organization-member:query]
  Organization Member Owner: [organization-member:update, organization-member:remove]
  Organization Member Admin: [organization-member:update, organization-member:remove]
  Organization Member Dev: []
  Organization Member Viewer: []

  Organization Invitation Common: [organization-invitation:read, organization-invitation:query]
  Organization Invitation Owner:
    - organization-invitation:create
    - organization-invitation:revoke
    - organization-invitation:resend-email
    - organization-invitation:renew
  Organization Invitation Admin:
    - organization-invitation:create
    - organization-invitation:revoke
    - organization-invitation:resend-email
    - organization-invitation:renew
  Organization Invitation Dev: []
  Organization Invitation Viewer: []

  Project User Common: [project-user:read, project-user:query]
  Project User Owner: []
  Project User Admin: []
  Project User Dev: []
  Project User Viewer: []

  User Session Common: [read-own-session, query-own-session]
  User Session Owner: []
  User Session Admin: []
  User Session Dev: []
  User Session Viewer: []

  User Authentication Method Common: [read-own-authentication-method, query-own-authentication-method]
  User Authentication Method Owner: []
  User Authentication Method Admin: []
  User Authentication Method Dev: []
  User Authentication Method Viewer: []
