// How names, objects, subjects and times are shown.
import { h } from '../lib/dom.js';
import { icon } from './icons.js';

/** Shows someone's own text, with its spaces, and without its direction affecting the rest. */
export const name = (text) => h('bdi', null, text);

export const objectLabel = (type, id) => h('span.object', null, h('span.type', null, type), ' ', name(id));

export const badge = (text, tone = 'plain') => h(`span.badge.${tone}`, null, text);

export const brand = () => h('div.brand', null, h('img', { src: 'console/logo.svg', alt: '' }), 'Remit');

export const count = (n, noun) => `${n.toLocaleString('en')} ${noun}${n === 1 ? '' : 's'}`;

/** Splits a subject, as a reply spells it, into its kind and its text. */
export function splitSubject(subject) {
  const [, kind = 'email', text] = subject.match(/^(?:(user|group):)?(.*)$/s);
  return { kind, text };
}

/** Drops "user:" where the server reads the rest as the same id. */
export const shortSubject = (subject) => subject.replace(/^user:(?!user:|group:|.*@)/s, '');

export function subjectLabel(subject) {
  const { kind, text } = splitSubject(subject);
  return h('span.subject', null, h(`span.avatar.${kind}`, null, icon(kind)), name(text), kind !== 'user' && h('span.type', null, kind));
}

const absolute = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });
const relative = new Intl.RelativeTimeFormat('en');

export const time = (instant) => h('time', { datetime: instant, title: instant }, absolute.format(new Date(instant)));

export function fromNow(instant) {
  const minutes = (new Date(instant) - Date.now()) / 60_000;
  const [unit, size] = [['day', 1440], ['hour', 60]].find(([, size]) => Math.abs(minutes) >= 2 * size) ?? ['minute', 1];
  return h('time', { datetime: instant, title: absolute.format(new Date(instant)) }, relative.format(Math.round(minutes / size), unit));
}
