catalog: ../../catalogs/modelling/drafts.yaml

objects:
  site:news: [document:launch, document:merger]

grants:
  site:news: {owner: olga, editor: ed, viewer: vera}

attributes:
  document:launch: {status: published}
  document:merger: {status: draft}

steps:
  # Checks and both lists read the stored status, with no context.
  - {as: vera, on: document:launch, can: read, cannot: write}
  - {as: vera, on: document:merger, cannot: read}
  - {as: vera, list: objects, type: document, expect: [document:launch]}
  - {as: ed, list: objects, type: document, expect: [document:launch, document:merger]}
  - {list: subjects, action: read, on: document:merger, expect: [user:ed, user:olga]}

  # A viewer can neither claim another status nor set one.
  - {as: vera, on: document:merger, cannot: read, context: {resource: {status: published}}}
  - {as: vera, set-attributes: document:merger, to: {status: published}, expect: forbidden}

  # To publish is to set the attribute.
  - {as: ed, set-attributes: document:merger, to: {status: published}}
  - {as: vera, list: objects, type: document, expect: [document:launch, document:merger]}
  - {list: subjects, action: read, on: document:merger, expect: [user:ed, user:olga, user:vera]}

  # A document with no status is hidden too.
  - {as: ed, set-parent: document:idea, to: site:news}
  - {as: vera, on: document:idea, cannot: read}
