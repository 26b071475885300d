import { h } from '../lib/dom.js';
import { signIn } from '../lib/session.js';
import { field, form, input } from '../ui/fields.js';
import { brand } from '../ui/labels.js';
import { errorNote } from '../ui/states.js';

export const signInPage = (message) => h('main.sign-in', null,
  form('form.card', ({ token }) => signIn(token),
    brand(),
    h('h1', null, 'Sign in'),
    h('p.muted', null, 'The console acts with your token, so it can do only what you can.'),
    message && errorNote(message),
    field('Token', input({ name: 'token', type: 'password', required: true, placeholder: 'Paste a JWT' }),
      ['Get one from your identity provider, or from ', h('code', null, 'remit token --sub ID'), '. It stays in this tab.']),
    h('button.primary', { type: 'submit' }, 'Sign in')));
