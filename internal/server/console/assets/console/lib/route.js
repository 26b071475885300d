// A route is #/VIEW/TYPE/ID/TYPE/ID?PARAMS. Its trail runs from a top of the tree down to
// the object shown, since the API tells an object's children but not its parent.
import { catalog, typeNamed } from './api.js';

export function currentRoute() {
  const [path, ...query] = location.hash.slice(2).split('?');
  const [view, ...parts] = path.split('/').map(decode);
  let trail = [];
  for (let i = 0; parts[i] && parts[i + 1]; i += 2) trail = extend(trail, parts[i], parts[i + 1]);
  return { view, trail, object: trail.at(-1), params: Object.fromEntries(new URLSearchParams(query.join('?'))) };
}

function decode(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function href(view, trail, params = {}) {
  const path = [view, ...trail.flatMap((object) => [object.type, object.id])].map(encodeURIComponent).join('/');
  const query = String(new URLSearchParams(Object.entries(params).filter(([, value]) => value)));
  return `#/${path}${query && '?'}${query}`;
}

/** Puts a view's inputs in the address, without showing the view anew. */
export function remember(route, params) {
  history.replaceState(null, '', href(route.view, route.trail, params));
}

/** Returns the trail of an object that is directly under the end of another. */
export function extend(trail, type, id) {
  const project = typeNamed(type) ? undefined : trail.findLast((above) => above.type === catalog.project)?.id;
  return [...trail, { type, id, project }];
}

export const same = (a, b) => a?.type === b?.type && a?.id === b?.id;

/** Returns the trail of an object that a reply names, and that is on this trail or above it. */
export function trailTo(trail, { resource_type: type, resource_id: id }) {
  const at = trail.findIndex((object) => same(object, { type, id }));
  return at < 0 ? [{ type, id }] : trail.slice(0, at + 1);
}

export const isScope = (object) => typeNamed(object.type)?.scope ?? false;

export const nearestScope = (trail) => trail.findLast(isScope);
