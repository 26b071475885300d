// Who has access to an object, and through what.
import { get } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { href, same, trailTo } from '../lib/route.js';
import { holderText, shortSubject, splitSubject } from '../lib/subject.js';
import { icon } from '../ui/icons.js';
import { badge, count, fromNow, objectLabel, subjectLabel } from '../ui/labels.js';
import { empty, region } from '../ui/states.js';
import { pagedTable } from '../ui/table.js';
import { openGrantDialog, openRevokeDialog } from './assign.js';
import { attributesCard } from './attributes.js';

const pageSize = 50;

export function accessView({ trail, object }) {
  const page = async (cursor) => {
    const reply = await get('grants', object, { inherited: true, limit: pageSize, cursor });
    return { rows: reply.grants.map((grant) => row(grant, trail, reload)), next: reply.next_cursor };
  };
  const grants = region(() => pagedTable(['Who', 'Role or permission', 'Held on', 'Expires', 'Actions'], page,
    empty('Nobody has access', 'No role or permission is held on this object or above it.')));
  const own = region(() => ownAccess(object));
  const reload = () => [grants, own].forEach((part) => part.reload());
  return [
    h('div.toolbar', null,
      h('div', null, h('h2', null, 'Who has access'), h('p.muted', null, 'Roles and permissions held here, or inherited from above.')),
      h('button.primary', { onclick: () => openGrantDialog(trail, {}, reload) }, icon('plus'), 'Grant access')),
    grants,
    region(() => attributesCard(object)),
    own,
  ];
}

function row(grant, trail, reload) {
  const held = trailTo(trail, grant);
  const holder = held.at(-1);
  const askable = !['set', 'anyone'].includes(splitSubject(grant).kind);
  return h('tr', null,
    h('td', null, subjectLabel(grant, trail)),
    h('td', null, badge(grant.relation, 'accent')),
    h('td', null, same(holder, trail.at(-1))
      ? 'This object'
      : [h('a', { href: href('access', held) }, objectLabel(holder.type, holder.id)), ' ', badge('inherited')]),
    grant.expires_at ? h('td', null, badge([icon('clock'), fromNow(grant.expires_at)], 'warn')) : h('td.muted.optional', null, 'Never'),
    h('td.actions', null,
      askable && h('a.button.quiet', { href: href('why', trail, { user: shortSubject(grant.subject) }) }, 'Why?'),
      h('button.quiet.destructive', {
        'aria-label': `Revoke ${grant.relation} from ${shortSubject(holderText(grant))}`, onclick: () => openRevokeDialog(holder, grant, reload),
      }, 'Revoke')));
}

async function ownAccess(object) {
  const { permissions, conditional, roles } = await get('effective', object);
  const total = permissions.length + conditional.length;
  return h('details.card.own', null,
    h('summary', null, h('strong', null, 'Your access'), roles.map((role) => badge(role, 'accent')), h('span.muted', null, count(total, 'permission'))),
    h('div.chips', null,
      permissions.map((permission) => h('span.chip', null, permission)),
      conditional.map((permission) => h('span.chip', null, permission, badge('conditional', 'warn'))),
      !total && h('span.muted', null, 'Nothing that you hold gives a permission here.')));
}
