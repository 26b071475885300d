// The tenant tree. It asks for an object's children when that is opened, a page at a time.
import { catalog, get } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { extend, isScope, same } from '../lib/route.js';
import { icon } from '../ui/icons.js';
import { name } from '../ui/labels.js';
import { treeKeys } from '../ui/tree-keys.js';

const pageSize = 50;

const canHaveChildren = ({ type }) => type === catalog.project || catalog.types.some(({ parents }) => parents.includes(type));

/** The loaded children of the object at the end of a trail, or the tops for an empty one. */
class Branch {
  nodes = [];
  /** Why the last page could not be loaded. */
  error;
  #cursor;
  #firstPage;

  constructor(trail, list, choose) {
    Object.assign(this, { trail, list, choose });
  }

  load() {
    return (this.#firstPage ??= this.#loadPage());
  }

  async #loadPage(trigger) {
    const status = h('li.aside', { role: 'none' }, 'Loading…');
    const hadFocus = trigger === document.activeElement;
    trigger?.remove();
    this.list.append(status);
    const added = [];
    this.error = null;
    try {
      const page = await get('children', this.trail.at(-1), { limit: pageSize, cursor: this.#cursor });
      const isOrphan = (o) => page.orphans?.some((orphan) => orphan.resource_type === o.resource_type && orphan.resource_id === o.resource_id);
      const nodes = page.objects.map((o) => new TreeNode(extend(this.trail, o.resource_type, o.resource_id), this.choose, isOrphan(o)));
      this.nodes.push(...nodes);
      this.#cursor = page.next_cursor;
      added.push(...nodes.map((node) => node.item));
      if (this.#cursor) added.push(this.#pageButton('Show more'));
    } catch (error) {
      this.error = error;
      added.push(this.#pageButton(`${error.message} Try again`));
    }
    if (added.length || this.nodes.length) status.replaceWith(...added);
    else fill(status, 'Nothing that you can see');
    if (hadFocus) (added[0] ?? this.nodes.at(-1)?.item)?.focus();
  }

  #pageButton(text) {
    const item = h('li', { role: 'treeitem', tabindex: -1 }, h('div.row.action', { onclick: () => this.#loadPage(item) }, text));
    return item;
  }
}

class TreeNode {
  constructor(trail, choose, isOrphan) {
    this.object = trail.at(-1);
    const { id } = this.object;
    const type = isOrphan ? `orphaned ${this.object.type}` : this.object.type;
    this.branch = canHaveChildren(this.object) ? new Branch(trail, h('ul', { role: 'group' }), choose) : null;
    const toggle = (event) => {
      event.stopPropagation();
      this.expand(this.item.ariaExpanded !== 'true');
    };
    this.item = h('li', { role: 'treeitem', tabindex: -1, 'aria-label': `${type} ${id}`, 'aria-expanded': this.branch && 'false' },
      h('div.row', { title: `${type} ${id}`, onclick: () => choose(trail) },
        this.branch ? h('span.twisty', { onclick: toggle }, icon('chevron')) : h('span.twisty'),
        icon(isScope(this.object) ? 'scope' : 'object'), name(id), h('span.type', null, type)),
      this.branch?.list);
  }

  async expand(open) {
    if (!this.branch) return;
    this.item.ariaExpanded = String(open);
    if (open) await this.branch.load();
  }
}

/** choose is given the trail of the object that the viewer picks. */
export function tenantTree(choose) {
  const element = h('ul.tree', { role: 'tree', 'aria-label': 'Tenants' });
  const tops = new Branch([], element, choose);
  const makeTabStop = treeKeys(element);
  let latest;

  /** Opens the tree along a trail, as far as it is loaded, and marks its end. */
  async function reveal(trail) {
    latest = trail;
    await tops.load();
    let node;
    for (const object of trail) {
      // A link from someone else may start above this viewer's tops.
      node = (node?.branch ?? tops).nodes.find((child) => same(child.object, object));
      await node?.expand(true);
    }
    if (latest !== trail) return;
    element.querySelector('[aria-selected]')?.removeAttribute('aria-selected');
    node?.item.setAttribute('aria-selected', 'true');
    node?.item.firstChild.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    makeTabStop(node?.item ?? element.querySelector('[role=treeitem]'));
  }

  async function firstTop() {
    await tops.load();
    return { top: tops.nodes[0]?.object, error: tops.error };
  }

  return { element, reveal, firstTop };
}
