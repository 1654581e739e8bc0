import { BrowserClient, RegularsError } from 'regulars-client';

/** @type {unknown} */
const settings = await (await fetch('/settings.json')).json();
const regulars = new BrowserClient(/** @type {import('regulars-client').Options} */ (settings));

let link = regulars.takeLink();

onSubmit('ask', async (email) => {
  link = null;
  const sent = await regulars.requestCode({ email, link_url: `${location.origin}/signed-in` });
  show(`Open the link that we sent to ${sent.masked_destination}, or type its code.`, 'code', 'back');
});
onSubmit('back', showWhoever);
onSubmit('code', (code) => (link ? link.signIn(code) : regulars.verifyCode(code)).then(showWhoever));
onSubmit('tap', openLink);
onSubmit('note', async (body) => {
  await callOwnServer({ method: 'PUT', body });
  say('status', 'Saved.');
});
onSubmit('leave', () => regulars.signOut().finally(showWhoever));

// The link may be opened in another tab, while this one waits for the code.
addEventListener('storage', ({ key }) => {
  if (key?.endsWith(':member_token')) showWhoever().catch(complain);
});

// A link that is pasted into a tab which already shows its page changes only the fragment.
addEventListener('hashchange', () => location.reload());

// A mail scanner opens links too, so any browser but the one that asked waits for a tap.
if (link && !link.askedHere) show('One more step.', 'tap');
else openLink().catch(complain);

async function openLink() {
  try {
    await link?.signIn();
  } catch (error) {
    // The vendor's policy may ask for the code in a browser that did not ask for the link.
    if (error instanceof RegularsError && error.reason === 'code_required') {
      show(error.message, 'code');
      return;
    }
    complain(error);
  }
  await showWhoever();
}

async function showWhoever() {
  const session = await regulars.session();
  if (!session) {
    show('Sign in to keep a private note.', 'ask');
    return;
  }
  const note = await callOwnServer();
  for (const field of document.querySelectorAll('textarea')) field.value = note;
  show(`Signed in as ${session.member.email ?? session.member.member_id}`, 'note', 'leave');
}

/** @param {RequestInit} [options] */
async function callOwnServer(options) {
  const response = await fetch('/note', {
    ...options,
    headers: { Authorization: `Bearer ${regulars.token ?? ''}` },
  });
  if (!response.ok) throw new Error(await response.text());
  return response.text();
}

// The rest only draws the page.

/**
 * @param {string} id
 * @param {(value: string) => Promise<void>} act
 */
function onSubmit(id, act) {
  const form = document.forms.namedItem(id);
  form?.addEventListener('submit', (event) => {
    event.preventDefault();
    say('alert', '');
    const value = new FormData(form).get('value');
    act(typeof value === 'string' ? value : '').catch(complain);
  });
}

/**
 * @param {string} status
 * @param {string[]} forms
 */
function show(status, ...forms) {
  say('status', status);
  for (const form of document.forms) form.hidden = !forms.includes(form.id);
}

/**
 * @param {'status' | 'alert'} role
 * @param {string} text
 */
function say(role, text) {
  document.querySelector(`[role=${role}]`)?.replaceChildren(text);
}

/** @param {unknown} error */
function complain(error) {
  say('alert', error instanceof Error ? error.message : String(error));
}
