// Draws the reply of explain.
import { h } from '../lib/dom.js';
import { trailTo } from '../lib/route.js';
import { icon } from '../ui/icons.js';
import { count, fromNow, name, objectLabel, splitSubject } from '../ui/labels.js';
import { openGrantDialog } from './assign.js';

const reasonTitles = {
  no_role: 'No role gives it',
  expired: 'The grant has expired',
  condition_false: 'A condition does not hold',
  missing_attribute: 'A condition lacks an attribute',
  outside_scope: 'It is outside the scope',
};

export function explanation({ allowed, paths = [], reasons = [], roles = [] }, { trail, action, user }, askAgain) {
  const { type, id } = trail.at(-1);
  return [
    h(`div.card.answer.${allowed ? 'allowed' : 'denied'}`, null,
      h('header', null,
        h('span.seal', null, icon(allowed ? 'check' : 'cross')),
        h('div', null,
          h('h2', null, allowed ? 'Allowed' : 'Denied'),
          h('p', null, h('strong', null, name(user)), allowed ? ' has ' : ' does not have ', h('strong', null, action), ' on ', objectLabel(type, id),
            paths.length > 1 && `, by ${count(paths.length, 'path')}`, '.'))),
      paths.map((path) => h('section', null, drawPath(path))),
      reasons.map((reason) => h('section', null,
        h('h3', null, reasonTitles[reason.code] ?? reason.code),
        h('p.muted', null, reason.detail),
        reason.path && drawPath(reason.path, reason.code)))),
    roles.length > 0 && [
      h('h2', null, 'The smallest roles that would allow it'),
      h('ul.card.offers', null, roles.map((role) => h('li', null,
        h('span', null, h('strong', null, role.relation), ' on ', objectLabel(role.resource_type, role.resource_id)),
        h('button', {
          onclick: () => openGrantDialog(trailTo(trail, role), { subject: user, relation: role.relation }, askAgain),
        }, 'Grant…')))),
    ],
  ];
}

/** Draws a path from left to right. With the code of a reason, it marks the step that fails. */
function drawPath({ steps, grant, group, permission, condition }, obstacle) {
  // The steps are [user,] holder, assignment, [group,] [named permission or pattern,] permission.
  const assignment = steps[2].endsWith(` on ${grant.resource_type} ${grant.resource_id}`) ? 2 : 1;
  const entry = steps.slice(assignment + (group ? 2 : 1), -1)[0];
  const holder = splitSubject(grant.subject);
  const step = (label, text, { detail, tone = 'plain' } = {}) =>
    h(`li.${tone}`, null, h('div.step', null, h('span.label', null, label), h('strong', null, name(text)), detail));
  return [
    h('ol.path', null,
      assignment === 2 && step('user', steps[0]),
      step(holder.kind, holder.text),
      step(steps[assignment].startsWith(`${grant.relation} on `) ? 'role' : 'direct grant', grant.relation, {
        tone: obstacle === 'expired' ? 'broken' : 'held',
        detail: [
          h('span', null, 'on ', objectLabel(grant.resource_type, grant.resource_id)),
          grant.expires_at && h('span', null, obstacle === 'expired' ? 'expired ' : 'expires ', fromNow(grant.expires_at)),
        ],
      }),
      group && step('permission group', group),
      entry && step(condition ? 'conditional' : 'pattern', entry, { tone: obstacle && obstacle !== 'expired' ? 'broken' : 'plain' }),
      step('permission', permission, { tone: obstacle ? 'unreached' : 'reached' })),
    condition && h('p.condition', null, h('span.muted', null, 'Condition '), h('code', null, JSON.stringify(condition))),
  ];
}
