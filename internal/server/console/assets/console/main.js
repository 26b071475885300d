// Shows the sign-in page or the console, whichever the session calls for.
import { loadSession } from './lib/api.js';
import { adoptLinkedToken, currentToken, onSessionChange } from './lib/session.js';
import { closeDialogs } from './ui/dialog.js';
import { failure, loading } from './ui/states.js';
import { shell } from './views/shell.js';
import { signInPage } from './views/sign-in.js';

const app = document.getElementById('app');
let showRoute = null;

async function start(message) {
  showRoute = null;
  closeDialogs();
  document.getElementById('toasts').replaceChildren();
  document.title = 'Remit';
  const token = currentToken();
  if (!token) {
    app.replaceChildren(signInPage(message));
    app.querySelector('input').focus();
    return;
  }
  app.replaceChildren(loading());
  try {
    await loadSession();
    if (token !== currentToken()) return;
    const page = shell();
    app.replaceChildren(page.element);
    showRoute = page.showRoute;
    showRoute();
  } catch (error) {
    if (token === currentToken()) app.replaceChildren(failure(error, () => start()));
  }
}

adoptLinkedToken();
onSessionChange(start);
addEventListener('hashchange', () => {
  if (adoptLinkedToken()) return;
  closeDialogs();
  showRoute?.();
});
start();
