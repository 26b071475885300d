catalog: ../../catalogs/modelling/managers.yaml

objects:
  company:acme:
    employee:cleo:
      employee:max: [employee:ann]
      employee:nora:

grants:
  company:acme: {owner: olga}
  employee:cleo: {self: cleo}
  employee:max: {self: max}
  employee:nora: {self: nora}
  employee:ann: {self: ann}

steps:
  # People file their own expenses only.
  - {as: ann, set-parent: expense:taxi, to: employee:ann}
  - {as: max, set-parent: expense:hotel, to: employee:max}
  - {as: max, set-parent: expense:dinner, to: employee:ann, expect: forbidden}

  # Everyone above may approve. The spender and other managers may not.
  - {as: [max, cleo], on: expense:taxi, can: approve}
  - {as: [ann, nora], on: expense:taxi, cannot: approve}
  - {as: max, on: expense:hotel, can: read, cannot: approve}
  - {as: max, list: objects, action: approve, expect: [expense:taxi]}
  - {as: cleo, list: objects, action: approve, expect: [expense:hotel, expense:taxi]}
  - {list: subjects, action: approve, on: expense:taxi, expect: [user:max, user:cleo, user:olga]}

  # A new manager is one move.
  - {as: nora, set-parent: employee:ann, to: employee:nora, expect: forbidden}
  - {as: olga, set-parent: employee:ann, to: employee:nora}
  - {list: subjects, action: approve, on: expense:taxi, expect: [user:nora, user:cleo, user:olga]}
