// The dialogs that create, change and delete a custom role.
import { definitionHints, deleteRole, getRole, putRole } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { keepsNumbers } from '../lib/json.js';
import { openDialog } from '../ui/dialog.js';
import { field, input, listField } from '../ui/fields.js';
import { objectLabel } from '../ui/labels.js';
import { toast } from '../ui/states.js';

const lists = [
  { name: 'groups', label: 'Groups', hint: 'Sets of permissions that the role allows.' },
  { name: 'allow', label: 'Allow', hint: 'What holders may do: a named permission, resource:action, or a pattern with *.' },
  { name: 'grant', label: 'Grant', hint: 'What holders may allow to others.' },
  { name: 'delegate', label: 'Delegate', hint: 'What holders may hand out in any way, these two rights included.' },
];

const shownFields = ['description', ...lists.map(({ name }) => name)];

/** What the server adds to a definition in a reply, and refuses in a request. */
const derivedFields = ['kind', 'name', 'system', 'scope', 'assignable_on', 'effective', 'conditional'];

/** Edits a role of the scope that defines it, or with null makes a new one there. */
export function openRoleEditor(scope, role, done) {
  const namesOf = async (kind) => (await definitionHints(scope, kind)).map(({ name }) => name);
  const groups = namesOf('groups');
  const permissions = Promise.all([namesOf('permissions'), definitionHints(scope, 'resources')]).then(([named, resources]) =>
    [...named, ...resources.flatMap(({ name, actions }) => [...actions, '*'].map((action) => `${name}:${action}`))].sort());
  const editors = lists.map((list) => listField({ ...list, initial: role?.[list.name], offered: list.name === 'groups' ? groups : permissions }));

  openDialog({
    title: [role ? `Edit ${role.name} in ` : 'New role in ', objectLabel(scope.type, scope.id)],
    action: role ? 'Save' : 'Create',
    wide: true,
    content: [
      !role && field('Name', input({ name: 'name', required: true })),
      field('Description', h('textarea', { name: 'description', rows: 2 }, role?.description)),
      editors.map(({ element }) => element),
      role?.metadata && h('p.hint', null, 'This role also has metadata, which is kept as it is.'),
    ],
    async submit(values) {
      const name = role?.name ?? values.name.trim();
      const body = { ...await unshownFields(scope, name, role), description: values.description };
      lists.forEach((list, i) => { body[list.name] = editors[i].values(); });
      await putRole(scope, name, body);
      toast(`Saved role '${name}'`);
      done();
    },
  });
}

/**
 * A PUT replaces a whole role. So this reads it afresh, returns what the form does not
 * show, and refuses to overwrite a role other than the one that the form was opened on.
 */
async function unshownFields(scope, name, opened) {
  const stored = await getRole(scope, name);
  if (!opened) {
    if (stored) throw new Error(`The role '${stored.name}' already exists. Choose another name.`);
    return {};
  }
  if (!stored || shownFields.some((key) => JSON.stringify(stored[key]) !== JSON.stringify(opened[key]))) {
    throw new Error('Someone has changed or deleted this role since it was loaded. Reload the page to see it as it is now.');
  }
  const rest = Object.fromEntries(Object.entries(stored).filter(([key]) => !derivedFields.includes(key) && !shownFields.includes(key)));
  if (!keepsNumbers && /[:,[]-?\d/.test(JSON.stringify(rest))) {
    throw new Error("This browser could round the numbers in the role's metadata. Use a newer one, or the API.");
  }
  return rest;
}

export function openDeleteDialog(scope, role, done) {
  openDialog({
    title: 'Delete role',
    action: 'Delete',
    danger: true,
    content: h('p', null, 'This deletes ', h('strong', null, role.name), ' from ', h('strong', null, objectLabel(scope.type, scope.id)),
      '. A role that someone holds cannot be deleted.'),
    async submit() {
      toast((await deleteRole(scope, role.name)).message);
      done();
    },
  });
}
