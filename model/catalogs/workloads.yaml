version: 1
name: workloads
description: Organizations and projects that run agents, workflows and their data.

inspect: project:manage-secrets

definitions:
  default: {change: project:manage-secrets, list: project:read}

scopes:
  organization:
    description: A team and its projects.
    actions: [read, delete, transfer-ownership]
    protected: owner
    roles:
      owner:
        description: Does everything in the organization, and appoints other owners.
        groups: [Workload Admin]
        allow: [organization:*, $custom]
        delegate: [$allowed]
      admin:
        description: Runs the organization, and assigns every role but owner.
        groups: [Workload Admin]
        allow: [organization:read, $custom]
        delegate: [$allowed]
      member:
        description: Reads the organization and all its workloads.
        groups: [Workload Reader]
        allow: [organization:read]

  project:
    description: Workloads that share their access, and any custom resources.
    parents: [organization]
    actions: [create, read, write, execute, delete, manage-secrets]
    project: true
    roles:
      admin:
        description: Does everything here, and assigns the roles.
        also_on: [agent, workflow, data_connection, artifact, dashboard, secret]
        groups: [Workload Admin]
        allow: [$custom]
        delegate: [$allowed]
      member:
        description: Has the same access as a developer.
        also_on: [agent, workflow, data_connection, artifact, dashboard, secret]
        extends: developer
      developer:
        description: Reads and runs workloads, and creates and writes all but secrets.
        also_on: [agent, workflow, data_connection, artifact, dashboard, secret]
        extends: operator
        groups: [Workload Writer]
      operator:
        description: Reads and runs workloads.
        also_on: [agent, workflow, data_connection, artifact, dashboard, secret]
        extends: viewer
        groups: [Workload Runner]
      viewer:
        description: Reads workloads.
        also_on: [agent, workflow, data_connection, artifact, dashboard, secret]
        groups: [Workload Reader]

# Each has its own "inspect", so that the admin of one object sees who has access to it.
resources:
  agent:
    parents: [project]
    actions: [create, read, write, execute, delete, manage-secrets]
    inspect: manage-secrets
  workflow:
    parents: [project]
    actions: [create, read, write, execute, delete, manage-secrets]
    inspect: manage-secrets
  data_connection:
    parents: [project]
    actions: [create, read, write, execute, delete, manage-secrets]
    inspect: manage-secrets
  artifact:
    parents: [project]
    actions: [create, read, write, execute, delete, manage-secrets]
    inspect: manage-secrets
  dashboard:
    parents: [project]
    actions: [create, read, write, execute, delete, manage-secrets]
    inspect: manage-secrets
  secret:
    parents: [project]
    actions: [create, read, write, execute, delete, manage-secrets]
    inspect: manage-secrets

groups:
  Workload Reader:
    - project:read
    - agent:read
    - workflow:read
    - data_connection:read
    - artifact:read
    - dashboard:read
    - secret:read
  Workload Runner:
    - project:execute
    - agent:execute
    - workflow:execute
    - data_connection:execute
    - artifact:execute
    - dashboard:execute
    - secret:execute
  # Only owners and admins create or write a secret.
  Workload Writer:
    - project:write
    - agent:create
    - agent:write
    - workflow:create
    - workflow:write
    - data_connection:create
    - data_connection:write
    - artifact:create
    - artifact:write
    - dashboard:create
    - dashboard:write
  Workload Admin:
    - project:*
    - agent:*
    - workflow:*
    - data_connection:*
    - artifact:*
    - dashboard:*
    - secret:*
