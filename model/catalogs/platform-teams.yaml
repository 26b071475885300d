version: 1
name: platform-teams
description: The platform catalogue, with teams that can be granted roles and can contain other teams.

include: [platform]

scopes:
  organization:
    roles:
      owner:
        allow: [team:*]
      admin:
        allow: [team:*]
      # Dev extends viewer.
      viewer:
        allow: [team:read]
      # A role that is granted to organization:ID#member is every member's base role.
      member:
        subject: true
        allow: [team:read]

resources:
  team:
    description: People, groups and other teams that hold roles together.
    parents: [organization]
    actions: [create, read, manage, delete]
    inspect: manage
    roles:
      member:
        description: Holds all that is granted to the team.
        subject: true
        allow: [team:read]
      maintainer:
        description: Is a member, and adds and removes members.
        extends: member
        allow: [team:manage]
        grant: [team:read]
