// How names, objects, subjects and times are shown.
import { h } from '../lib/dom.js';
import { href, trailTo } from '../lib/route.js';
import { splitSubject } from '../lib/subject.js';
import { icon } from './icons.js';

/** Shows someone's own text, with its spaces, and without its direction affecting the rest. */
export const name = (text) => h('bdi', null, text);

export const objectLabel = (type, id) => h('span.object', null, h('span.type', null, type), ' ', name(id));

export const badge = (text, tone = 'plain') => h(`span.badge.${tone}`, null, text);

export const brand = () => h('div.brand', null, h('img', { src: 'console/logo.svg', alt: '' }), 'Remit');

export const count = (n, noun) => `${n.toLocaleString('en')} ${noun}${n === 1 ? '' : 's'}`;

/** Shows who holds a grant. A set links to its object, which may be on the trail. */
export function subjectLabel(grant, trail) {
  const { kind, text, object } = splitSubject(grant);
  return h('span.subject', null,
    h(`span.avatar.${kind}`, null, icon(kind)),
    object ? h('a', { href: href('access', trailTo(trail, object)) }, name(text)) : name(text),
    kind === 'anyone' ? badge('public', 'warn') : kind !== 'user' && h('span.type', null, kind));
}

const absolute = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });
const relative = new Intl.RelativeTimeFormat('en');

export const time = (instant) => h('time', { datetime: instant, title: instant }, absolute.format(new Date(instant)));

export function fromNow(instant) {
  const minutes = (new Date(instant) - Date.now()) / 60_000;
  const [unit, size] = [['day', 1440], ['hour', 60]].find(([, size]) => Math.abs(minutes) >= 2 * size) ?? ['minute', 1];
  return h('time', { datetime: instant, title: absolute.format(new Date(instant)) }, relative.format(Math.round(minutes / size), unit));
}
