// The roles that a scope can use.
import { listDefinitions } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { href, same, trailTo } from '../lib/route.js';
import { icon } from '../ui/icons.js';
import { badge, count, objectLabel } from '../ui/labels.js';
import { empty, region } from '../ui/states.js';
import { table } from '../ui/table.js';
import { openDeleteDialog, openRoleEditor } from './role-editor.js';

export function rolesView({ trail, object }) {
  const lists = region(async () => {
    const roles = await listDefinitions(object, 'roles');
    const rows = (system) => roles.filter((role) => role.system === system).map((role) => row(role, trail, lists.reload));
    const list = (body) => h('div.card.roles', null, table(['Role', 'Allows here', 'Defined in', 'Actions'], h('tbody', null, body)));
    const custom = rows(false);
    return [
      custom.length ? list(custom) : h('div.card', null, empty('No custom roles yet', 'Make one when no built-in role fits.')),
      h('h2', null, 'Built-in roles'),
      list(rows(true)),
    ];
  });
  return [
    h('div.toolbar', null,
      h('div', null, h('h2', null, 'Custom roles'), h('p.muted', null, 'A role can be granted in the scope that defines it, and below.')),
      h('button.primary', { onclick: () => openRoleEditor(object, null, lists.reload) }, icon('plus'), 'New role')),
    lists,
  ];
}

function row(role, trail, reload) {
  const home = role.scope && trailTo(trail, role.scope);
  const scope = home?.at(-1);
  const button = (selector, label, open) =>
    h(selector, { 'aria-label': `${label} ${role.name}`, onclick: () => open(scope, role, reload) }, label);
  return h('tr', null,
    h('td', null, h('strong', null, role.name), h('div.muted', null, role.description), traits(role)),
    h('td', null,
      h('a', { href: href('matrix', trail, { role: role.name }) }, count(role.effective?.length ?? 0, 'permission')),
      role.conditional && h('div.muted', null, `and ${role.conditional.length} conditional`)),
    !scope ? h('td.muted.optional', null, 'The catalogue')
      : h('td', null, same(scope, trail.at(-1)) ? 'This scope' : h('a', { href: href('roles', home) }, objectLabel(scope.type, scope.id))),
    h('td.actions', null, scope && [button('button.quiet', 'Edit', openRoleEditor), button('button.quiet.destructive', 'Delete', openDeleteDialog)]));
}

/** Shows what only a built-in role can have. */
function traits({ subject, public: isPublic, requires = [], allow_here: here = [] }) {
  const badges = [
    subject && badge([icon('set'), 'Its holders are a set'], 'accent'),
    isPublic && badge([icon('anyone'), 'Can be public'], 'warn'),
    ...requires.map((permission) => badge(`Requires ${permission}`)),
    here.length > 0 && badge(`Only where it is held: ${here.join(', ')}`),
  ].filter(Boolean);
  return badges.length > 0 && h('div.chips.traits', null, badges);
}
