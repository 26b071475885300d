import { fill, h } from '../lib/dom.js';
import { errorNote } from './states.js';

/** Returns a table that becomes a stack of rows at a narrow width. */
export const table = (headings, body) =>
  h('table.list', null, h('thead', null, h('tr', null, headings.map((text) => h('th', { scope: 'col' }, text)))), body);

/**
 * Resolves to a table with a button for each further page, or to whenEmpty.
 * page(cursor) resolves to {rows, next}.
 */
export async function pagedTable(headings, page, whenEmpty) {
  let { rows, next } = await page();
  if (!rows.length && !next) return h('div.card', null, whenEmpty);
  const body = h('tbody', null, rows);
  const more = h('button', { type: 'button', onclick: showMore }, 'Show more');
  const footer = h('div.more', { hidden: !next }, more);

  async function showMore() {
    more.disabled = true;
    try {
      ({ rows, next } = await page(next));
      const added = rows.flat();
      body.append(...added);
      added[0]?.querySelector('a, button')?.focus();
      fill(footer, more).hidden = !next;
    } catch (error) {
      fill(footer, errorNote(error.message), more);
    }
    more.disabled = false;
  }
  return h('div.card', null, table(headings, body), footer);
}
