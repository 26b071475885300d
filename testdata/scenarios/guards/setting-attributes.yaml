description: Who sets and reads stored attributes, and how long those last.
catalog: ../../catalogs/guards/attributes.yaml

callers:
  app: {registrar: true}
  auditor: {checker: true}
  stranger: {}

objects:
  workspace:acme:
    seal:s1:
    folder:top: [document:memo, badge:b1]
    folder:other:
  workspace:globex:
    folder:box: [document:ad, badge:b2]
  document:ghost:

grants:
  workspace:acme: {owner: olga, inspector: ian, notary: nora, reader: rea}
  workspace:globex: {owner: [gina, ed]}
  folder:top: {editor: ed}

steps:
  # By default only an owner sets them. $none keeps owners out, and so does a permission that they lack.
  - {as: olga, set-attributes: folder:top, to: {status: open}, expect: changed}
  - {as: olga, set-attributes: folder:top, to: {status: open}, expect: unchanged}
  - {as: [ed, ian], set-attributes: folder:top, to: {}, expect: forbidden, saying: an owner}
  - {as: olga, set-attributes: workspace:acme, to: {plan: pro}, expect: forbidden, saying: a registrar}
  - {as: olga, set-attributes: seal:s1, to: {valid: true}, expect: forbidden, saying: seal:stamp}
  - {as: nora, set-attributes: seal:s1, to: {valid: true}}

  # A permission of a scope is asked on that scope.
  - {as: ed, set-attributes: badge:b1, to: {level: 1}, expect: forbidden}
  - {as: ian, set-attributes: badge:b1, to: {level: 1}}

  # A registrar and a platform admin always may, on scopes too. A checker may not.
  - {as: app, set-attributes: [workspace:acme, folder:other, seal:s1], to: {plan: pro}}
  - {set-attributes: workspace:globex, to: {plan: free}}
  - {as: auditor, set-attributes: document:memo, to: {}, expect: forbidden}

  # The new ones replace the old, and may be any JSON.
  - {as: ed, set-attributes: document:memo, to: {status: draft, pages: 3}}
  - {as: ed, set-attributes: document:memo, to: {tags: [red, {deep: [1.5, null]}], locked: false}}
  - {as: ed, attributes: document:memo, expect: {tags: [red, {deep: [1.5, null]}], locked: false}}

  # Reading needs the right to set or to inspect.
  - {as: [olga, ian, auditor, app], attributes: workspace:acme, expect: {plan: pro}}
  - {as: [ed, rea, stranger], attributes: [workspace:acme, folder:top], expect: forbidden}

  # A right to set them that rests on them is judged by the old ones.
  - {as: rea, set-attributes: document:memo, to: {locked: true}}
  - {as: rea, set-attributes: document:memo, to: {locked: false}, expect: forbidden}

  # An unknown object gets the reply of another tenant's.
  - {as: olga, set-attributes: [document:ghost, workspace:globex], to: {}, expect: forbidden, saying: or it does not exist}
  - {as: olga, attributes: [document:ghost, workspace:globex], expect: forbidden}
  - {as: app, set-attributes: document:ghost, to: {}, expect: not_found}
  - {set-attributes: document:ghost, to: {}, expect: not_found}

  # What Remit records cannot be set, and there are at most 64 keys.
  - {as: ed, set-attributes: document:memo, to: {id: other}, expect: invalid_request}
  - {as: ed, set-attributes: document:memo, to: {createdBy: ed}, expect: invalid_request}
  - as: ed
    set-attributes: document:memo
    to: {
      k0: 0, k1: 0, k2: 0, k3: 0, k4: 0, k5: 0, k6: 0, k7: 0, k8: 0, k9: 0, k10: 0, k11: 0, k12: 0,
      k13: 0, k14: 0, k15: 0, k16: 0, k17: 0, k18: 0, k19: 0, k20: 0, k21: 0, k22: 0, k23: 0, k24: 0, k25: 0,
      k26: 0, k27: 0, k28: 0, k29: 0, k30: 0, k31: 0, k32: 0, k33: 0, k34: 0, k35: 0, k36: 0, k37: 0, k38: 0,
      k39: 0, k40: 0, k41: 0, k42: 0, k43: 0, k44: 0, k45: 0, k46: 0, k47: 0, k48: 0, k49: 0, k50: 0, k51: 0,
      k52: 0, k53: 0, k54: 0, k55: 0, k56: 0, k57: 0, k58: 0, k59: 0, k60: 0, k61: 0, k62: 0, k63: 0}
  - as: ed
    set-attributes: document:memo
    to: {
      k0: 0, k1: 0, k2: 0, k3: 0, k4: 0, k5: 0, k6: 0, k7: 0, k8: 0, k9: 0, k10: 0, k11: 0, k12: 0,
      k13: 0, k14: 0, k15: 0, k16: 0, k17: 0, k18: 0, k19: 0, k20: 0, k21: 0, k22: 0, k23: 0, k24: 0, k25: 0,
      k26: 0, k27: 0, k28: 0, k29: 0, k30: 0, k31: 0, k32: 0, k33: 0, k34: 0, k35: 0, k36: 0, k37: 0, k38: 0,
      k39: 0, k40: 0, k41: 0, k42: 0, k43: 0, k44: 0, k45: 0, k46: 0, k47: 0, k48: 0, k49: 0, k50: 0, k51: 0,
      k52: 0, k53: 0, k54: 0, k55: 0, k56: 0, k57: 0, k58: 0, k59: 0, k60: 0, k61: 0, k62: 0, k63: 0, k64: 0}
    expect: too_large

  # They go with a move. {} clears them, and so does delete-all.
  - {as: olga, set-parent: folder:top, to: folder:other}
  - {as: olga, attributes: folder:top, expect: {status: open}}
  - {as: olga, set-attributes: folder:top, to: {}, expect: changed}
  - {as: olga, attributes: folder:top, expect: {}}
  - {as: ed, delete-all: document:memo}
  - {as: ed, set-parent: document:memo, to: folder:top}
  - {as: ed, attributes: document:memo, expect: {}}

  # A move brings into a tenant only attributes that its mover could set there.
  - {as: ed, set-attributes: [folder:box, document:ad, badge:b2], to: {status: published}}
  - {as: ed, set-parent: folder:box, to: folder:top, expect: conflict, saying: folder 'box'}
  - {as: ed, set-attributes: folder:box, to: {}}
  - {as: ed, set-parent: folder:box, to: folder:top, expect: conflict, saying: badge 'b2'}
  - {as: ed, set-attributes: badge:b2, to: {}}
  - {as: ed, set-parent: folder:box, to: folder:top}
  - {as: rea, on: document:ad, can: read}

  # Each change and each refusal is on record.
  - {as: olga, set-parent: folder:new, to: workspace:acme}
  - {as: olga, set-attributes: folder:new, to: {status: open}}
  - {as: ian, set-attributes: folder:new, to: {}, expect: forbidden}
  - {as: olga, list: audit, on: folder:new, expect: [olga set-parent applied, olga set-attributes applied, ian set-attributes refused]}
