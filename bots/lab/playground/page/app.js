import { button, drawLine, drawPanel, element, setText, sync } from './draw.js';

const POLL_MS = 500;
const BOTS = { consumer: 'Gate bot', provider: 'Age bot' };
const STOPPED = 'The playground is not answering. Start it again with `ofage playground`.';

const $ = (id) => document.getElementById(id);
const view = { platform: 'discord', who: 'admin', place: 'room' };
/** Messages that were on screen, and those that a screen reader was told of. An edit counts as new. */
const read = new Set();
const announced = new Set();
let shown = {};
let latest = 0;
let busy = false;

const viewer = () => ({ platform: view.platform, who: view.who });
const textOf = (line) => line.spans.map(({ text }) => text).join('');
const stamp = (line) => `${view.platform} ${view.who} ${line.id} ${textOf(line)}`;

async function call(path, init) {
  const response = await fetch(path, init).catch(() => {
    throw new Error(STOPPED);
  });
  const body = await response.json();
  if (!response.ok) throw new Error(body.message);
  return body;
}

async function refresh() {
  const turn = ++latest;
  try {
    const state = await call(`/api/state?${new URLSearchParams(viewer())}`);
    // A slow answer may be about a person whom the visitor has since left.
    if (turn !== latest) return;
    if ($('notice').textContent === STOPPED) setText($('notice'), '');
    keepingFocus(() => draw(state));
  } catch (error) {
    setText($('notice'), error.message);
  }
}

function show(changes) {
  // A draft belongs to whoever was typing it.
  if (changes.who || changes.platform) $('text').value = '';
  Object.assign(view, changes);
  for (const radio of document.querySelectorAll('[type=radio]'))
    radio.checked = view[radio.name] === radio.value;
  setText($('notice'), '');
  return refresh();
}

/** Resolves with whether the chat took the action. */
async function act(action) {
  if (busy) return false;
  busy = true;
  $('chat').ariaBusy = 'true';
  const body = JSON.stringify({ ...shown.viewer, ...action });
  const { place, notice, box, open } = await call('/api/act', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body,
  }).catch((error) => ({ notice: error.message }));
  busy = false;
  if (open) window.open(open, '_blank', 'noopener');
  await show(place ? { place } : {});
  $('chat').ariaBusy = 'false';
  if (notice) setText($('notice'), notice);
  if (box) openBox(box, action);
  return !notice;
}

function openBox({ label, placeholder = '', maxLength }, action) {
  setText($('box-label'), label);
  Object.assign($('box-text'), { value: '', placeholder, maxLength });
  $('box-form').onsubmit = (event) => {
    event.preventDefault();
    const text = $('box-text').value.trim();
    if (!text) return;
    $('box').close();
    act({ ...action, text });
  };
  $('box').showModal();
}

/** When the focused control is redrawn, focus returns to it. When it is gone, focus goes to the hint. */
function keepingFocus(update) {
  const focused = document.activeElement;
  update();
  if (document.activeElement === focused) return;
  const again = [...document.querySelectorAll('[data-key]')].find(
    ({ dataset }) => dataset.key === focused.dataset.key,
  );
  (again ?? $('lines').querySelector('.next') ?? $('hint')).focus({ preventScroll: true });
}

function drawLines({ lines, name, guide, room, standing }) {
  const list = $('lines');
  const here = lines.filter(({ place }) => place === view.place);
  const items = here.map((line) => ({
    ...line,
    viewer: viewer(),
    own: !line.bot && line.author === name,
    next: guide.button?.id === line.id ? guide.button.label : undefined,
  }));
  const empty =
    view.place === 'room'
      ? `Nothing to see in ${room}${standing.access ? ' yet' : ''}.`
      : `This is your private chat with ${BOTS[view.place]}, the ${view.place}.`;
  sync(list, items.length > 0 ? items : [{ empty }], (line) =>
    line.empty
      ? element('p', { className: 'empty' }, line.empty)
      : drawLine(line, {
          press: (label) => act({ type: 'press', id: line.id, label }),
          fileUrl: (file) => `/api/file?${new URLSearchParams({ ...line.viewer, id: line.id, name: file })}`,
        }),
  );
  const at = JSON.stringify(view);
  if (at !== shown.at || here.some((line) => !read.has(stamp(line)))) list.scrollTop = list.scrollHeight;
  // On arrival, the button that the hint names matters more than the newest message.
  if (at !== shown.at) list.querySelector('.next')?.scrollIntoView({ block: 'nearest' });
  shown = { ...shown, at, viewer: viewer() };
  for (const line of here) read.add(stamp(line));

  for (const place of ['room', ...Object.keys(BOTS)]) {
    const count = lines.filter((line) => line.place === place && !read.has(stamp(line))).length;
    sync($(`unread-${place}`), count > 0 ? [count] : [], () =>
      element('span', {}, ` ${count}`, element('span', { className: 'unseen' }, ' unread')),
    );
  }
}

function drawGuide({ guide, room }) {
  const place = guide.button?.place ?? view.place;
  const away = place !== view.place;
  const open = away ? [{ label: `Open ${BOTS[place] ?? room}`, view: { place } }] : [];
  setText(
    $('hint'),
    away ? `The next step is in ${BOTS[place] ? `your chat with ${BOTS[place]}` : room}.` : guide.hint,
  );
  const items = [...open, ...guide.suggestions].map((each, index) => ({
    ...each,
    first: index === 0 && (away || !guide.button),
  }));
  sync($('suggestions'), items, ({ label, first, action, view: changes }) =>
    button(label, first ? 'next' : '', label, () => (action ? act(action) : show(changes))),
  );
}

function announce({ lines }) {
  const fresh = lines.filter((line) => line.bot && !announced.has(stamp(line)));
  for (const line of fresh) announced.add(stamp(line));
  const said = fresh
    .slice(-2)
    .map((line) =>
      line.place === view.place ? `${line.author}: ${textOf(line)}` : `New message from ${line.author}.`,
    );
  for (const id of ['access', 'hint']) {
    if (shown[id] !== $(id).textContent) said.push($(id).textContent);
    shown[id] = $(id).textContent;
  }
  if (said.length > 0) setText($('news'), said.join(' '));
}

function draw(state) {
  const { access, detail } = state.standing;
  $('chat').className = view.platform;
  $('access').className = access ? 'good' : '';
  setText($('access'), `${access ? 'Has access' : 'No access'}: ${detail}`);
  setText($('room'), state.room);
  // The guide first: its height decides where the end of the messages is.
  drawGuide(state);
  drawLines(state);
  sync($('panels'), state.panels, drawPanel);
  announce(state);
}

document.addEventListener('change', ({ target }) => {
  if (target.type === 'radio') show({ [target.name]: target.value });
});
$('box-cancel').onclick = () => $('box').close();
$('composer').onsubmit = async (event) => {
  event.preventDefault();
  const { value } = $('text');
  if (!value.trim()) return;
  // A refused command stays in the box, to be corrected.
  const sent = await act({ type: 'send', place: view.place, text: value });
  if (sent && $('text').value === value) $('text').value = '';
};

await show({});
for (;;) {
  await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  if (!document.hidden && !busy) await refresh();
}
