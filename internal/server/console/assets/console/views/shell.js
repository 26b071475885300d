// The frame around every view: the sidebar, the object's heading and the tabs.
import { catalog, me } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { currentRoute, href, isScope } from '../lib/route.js';
import { signOut } from '../lib/session.js';
import { icon } from '../ui/icons.js';
import { badge, brand, name } from '../ui/labels.js';
import { empty, failure, loading } from '../ui/states.js';
import { accessView } from './access.js';
import { auditView } from './audit.js';
import { matrixView } from './matrix.js';
import { openObjectDialog } from './open-object.js';
import { rolesView } from './roles.js';
import { tenantTree } from './tree.js';
import { whyView } from './why.js';

const views = [
  { key: 'access', label: 'Access', show: accessView },
  { key: 'why', label: 'Why?', show: whyView },
  { key: 'matrix', label: 'Matrix', show: matrixView, scopeOnly: true },
  { key: 'roles', label: 'Roles', show: rolesView, scopeOnly: true },
  { key: 'audit', label: 'Audit', show: auditView, scopeOnly: true },
];

const viewsOf = (object) => views.filter((view) => !view.scopeOnly || isScope(object));

export function shell() {
  const tree = tenantTree((trail) => {
    // Stay on the same tab, if the other object has it.
    const view = viewsOf(trail.at(-1)).find(({ key }) => key === currentRoute().view) ?? views[0];
    location.hash = href(view.key, trail);
    showSidebar(false);
  });
  const main = h('main', { tabindex: -1 });
  const toggle = h('button.quiet.menu', {
    'aria-label': 'Show the tree', 'aria-expanded': 'false', onclick: () => showSidebar(toggle.ariaExpanded !== 'true'),
  }, icon('menu'));
  const showSidebar = (shown) => { toggle.ariaExpanded = String(shown); };

  async function showRoute() {
    const route = currentRoute();
    const wasInside = main.contains(document.activeElement);
    showSidebar(false);
    tree.reveal(route.trail);
    if (route.object) {
      fill(main, objectPage(route));
    } else if (route.view === 'audit') {
      document.title = 'Audit · Remit';
      fill(main, h('header.page', null, h('div.title', null, h('h1', null, 'All tenants'))), h('section.view', null, auditView(route)));
    } else {
      await showFirstTop();
    }
    if (wasInside) (main.querySelector('.tabs [aria-current]') ?? main).focus();
  }

  async function showFirstTop() {
    const from = location.hash;
    fill(main, loading());
    const { top, error } = await tree.firstTop();
    if (location.hash !== from || !main.isConnected) return;
    if (top) location.replace(href(views[0].key, [top]));
    else if (error) fill(main, failure(error, () => location.reload()));
    else fill(main, empty('Nothing to show yet', 'An object appears in the tree once you hold a role on it.'));
  }

  return { showRoute, element: h('div.shell', null, sidebar(toggle, tree), main) };
}

const sidebar = (toggle, tree) => h('aside', null,
  h('div.masthead', null, brand(), h('span', { title: 'The catalogue in force' }, badge(catalog.name)), toggle),
  h('nav.browse', { 'aria-label': 'Tenants' },
    h('div.caption', null, 'Tenants',
      h('button.quiet', { 'aria-label': 'Open an object by id', title: 'Open an object by id', onclick: openObjectDialog }, icon('search'))),
    tree.element,
    me.checker && h('a.all-tenants', { href: href('audit', []) }, icon('clock'), 'Audit of all tenants')),
  h('div.viewer', null,
    h('span.avatar', null, icon('user')),
    h('div', null, name(me.id), h('div.hint', null, me.admin ? 'Platform admin' : me.checker ? 'Checker' : me.email ?? 'Signed in')),
    h('button.quiet', { onclick: () => signOut() }, 'Sign out')));

function objectPage(route) {
  const { trail, object } = route;
  const available = viewsOf(object);
  const view = available.find(({ key }) => key === route.view) ?? views[0];
  document.title = `${view.label} · ${object.id} · Remit`;
  return [
    h('header.page', null,
      h('nav.crumbs', { 'aria-label': 'Above this object' }, trail.slice(0, -1).map((above, i) =>
        [h('a', { href: href(view.key, trail.slice(0, i + 1)) }, name(above.id)), icon('chevron')])),
      h('div.title', null, h('h1', null, name(object.id)), badge(object.type)),
      h('nav.tabs', { 'aria-label': 'Views' }, available.map(({ key, label }) =>
        h('a', { href: href(key, trail), 'aria-current': key === view.key && 'page' }, label)))),
    h('section.view', null, view.show({ ...route, view: view.key })),
  ];
}
