/**
 * Gives a tree the keys of the WAI-ARIA tree pattern. An item's first child is its row,
 * which has a .twisty that opens it. Returns the function that moves the one tab stop.
 */
export function treeKeys(tree) {
  function makeTabStop(item) {
    tree.querySelector('[tabindex="0"]')?.setAttribute('tabindex', -1);
    item?.setAttribute('tabindex', 0);
  }
  tree.addEventListener('focusin', (event) => makeTabStop(event.target));
  tree.addEventListener('keydown', (event) => {
    const item = event.target;
    const row = item.firstElementChild;
    const shown = [...tree.querySelectorAll('[role=treeitem]')].filter((other) => other.offsetParent);
    const at = shown.indexOf(item);
    const toggle = () => row.querySelector('.twisty').click();
    const act = {
      ArrowDown: () => shown[at + 1]?.focus(),
      ArrowUp: () => shown[at - 1]?.focus(),
      ArrowRight: () => (item.ariaExpanded === 'false' ? toggle() : item.querySelector('[role=treeitem]')?.focus()),
      ArrowLeft: () => (item.ariaExpanded === 'true' ? toggle() : item.parentElement.closest('[role=treeitem]')?.focus()),
      Home: () => shown[0].focus(),
      End: () => shown.at(-1).focus(),
      Enter: () => row.click(),
      ' ': () => row.click(),
    }[event.key];
    if (!act || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    act();
  });
  return makeTabStop;
}
