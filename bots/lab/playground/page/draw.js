/** Builds the page's parts. Strings only ever become text nodes, so nobody's words can be markup. */

export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

const drawnFrom = new WeakMap();

/** Leaves unchanged items in place, so that focus, selection and scrolling survive an update. */
export function sync(parent, items, draw) {
  const wanted = items.map((item) => JSON.stringify(item));
  for (const child of [...parent.children]) if (!wanted.includes(drawnFrom.get(child))) child.remove();
  wanted.forEach((source, index) => {
    if (drawnFrom.get(parent.children[index]) === source) return;
    const kept = [...parent.children].slice(index).find((child) => drawnFrom.get(child) === source);
    const node = kept ?? draw(items[index]);
    drawnFrom.set(node, source);
    parent.insertBefore(node, parent.children[index] ?? null);
  });
  while (parent.children.length > items.length) parent.lastElementChild.remove();
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** `key` lets focus find a control again after its message was redrawn. */
export function button(key, className, label, onclick) {
  const node = element('button', { type: 'button', className, onclick }, label);
  node.dataset.key = key;
  return node;
}

export function drawLine(line, { press, fileUrl }) {
  const { id, author, bot, used, spans, buttons, files, ephemeral, own, next } = line;
  const controls = [
    ...files.map((name) => element('a', { href: fileUrl(name), download: name }, `Download ${name}`)),
    ...buttons.map(({ label, link }) =>
      button(`${id} ${label}`, `${label === next ? 'next' : ''} ${link ? 'link' : ''}`, label, () =>
        press(label),
      ),
    ),
  ];
  return element(
    'article',
    { className: ['line', bot, own && 'own', ephemeral && 'ephemeral'].filter(Boolean).join(' ') },
    element('span', { className: 'avatar', ariaHidden: 'true' }, author[0]),
    element(
      'div',
      { className: 'bubble' },
      used && element('small', {}, used),
      element('p', { className: 'author' }, author, bot && element('small', {}, bot)),
      element(
        'p',
        { className: 'text' },
        ...spans.map(({ text, bold }) => (bold ? element('strong', {}, text) : text)),
      ),
      controls.length > 0 && element('div', { className: 'buttons' }, ...controls),
      ephemeral && element('small', {}, 'Only you can see this'),
    ),
  );
}

export function drawPanel({ id, title, note, table, code, verdict }) {
  const row = (tag, cells) => element('tr', {}, ...cells.map((cell) => element(tag, {}, cell)));
  const rows = table?.rows.map((cells) => row('td', cells)) ?? [];
  return element(
    'section',
    { id: `panel-${id}`, className: 'panel' },
    element('h2', {}, title),
    element('p', { className: 'note' }, note),
    rows.length > 0 &&
      element('table', {}, element('thead', {}, row('th', table.head)), element('tbody', {}, ...rows)),
    code && element('pre', {}, code),
    rows.length === 0 && !code && element('p', { className: 'empty' }, 'Nothing yet'),
    verdict && element('p', { className: verdict.valid ? 'good' : 'bad' }, verdict.text),
  );
}
