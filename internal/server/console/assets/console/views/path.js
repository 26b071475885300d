// Draws one path of an explanation.
import { h } from '../lib/dom.js';
import { href, trailTo } from '../lib/route.js';
import { splitSubject } from '../lib/subject.js';
import { badge, fromNow, name, objectLabel } from '../ui/labels.js';

const step = (label, text, { detail, tone = 'plain' } = {}) =>
  h(`li.${tone}`, null, h('div.step', null, h('span.label', null, label), h('strong', null, name(text)), detail));

/** Draws a path from left to right. With the reason for a deny, it marks the step that fails. */
export function drawPath({ steps, via = [], grant, group, permission, condition, prerequisites = [] }, trail, reason) {
  // The steps are [user,] holder, memberships, assignment, [group,] [named permission or pattern,] permission.
  const namesUser = steps[via.length + 2].endsWith(` on ${grant.resource_type} ${grant.resource_id}`);
  const assignment = via.length + (namesUser ? 2 : 1);
  const entry = steps.slice(assignment + (group ? 2 : 1), -1)[0];
  const holder = splitSubject(via[0] ?? grant);
  const expired = reason?.code === 'expired' && firstToExpire([...via, grant]);
  const conditionFails = ['condition_false', 'missing_attribute'].includes(reason?.code);

  const held = (label, hop, place) => step(label, hop.relation, {
    tone: hop === expired ? 'broken' : 'held',
    detail: [h('span', null, place), hop.expires_at && h('span', null, hop === expired ? 'expired ' : 'expires ', fromNow(hop.expires_at))],
  });
  const objectOf = (hop) => objectLabel(hop.resource_type, hop.resource_id);
  return [
    h(via.length ? 'ol.path.wraps' : 'ol.path', null,
      namesUser && step('user', steps[0]),
      step(holder.kind === 'anyone' ? 'public' : holder.kind, holder.text),
      via.map((hop) => held('in a set as', hop, ['of ', h('a', { href: href('access', trailTo(trail, hop)) }, objectOf(hop))])),
      held(steps[assignment].startsWith(`${grant.relation} on `) ? 'role' : 'direct grant', grant, ['on ', objectOf(grant)]),
      group && step('permission group', group),
      entry && step(condition ? 'conditional' : 'pattern', entry, { tone: conditionFails ? 'broken' : 'plain' }),
      step('permission', permission, { tone: reason ? 'unreached' : 'reached' })),
    condition && h('p.condition', null, h('span.muted', null, 'Condition '), h('code', null, JSON.stringify(condition))),
    prerequisites.map((required) => h('p.condition', null,
      h('span.muted', null, 'Requires '), h('code', null, required), ' ', required === reason?.prerequisite && badge('missing', 'bad'))),
  ];
}

const firstToExpire = (hops) => hops.filter((hop) => hop.expires_at).sort((a, b) => new Date(a.expires_at) - new Date(b.expires_at))[0];
