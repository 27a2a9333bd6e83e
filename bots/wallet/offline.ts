/** The service worker. A new version takes over once every tab of the old one has closed. */

// Set by build.js.
declare const FILES: string[];
declare const VERSION: string;

// The DOM's types leave a service worker's out.
interface WorkerEvent {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}
declare const self: {
  registration: { scope: string };
  clients: { claim(): Promise<void> };
  addEventListener(name: string, listener: (event: WorkerEvent) => void): void;
};

const { scope } = self.registration;
const CACHE = `${scope} ${VERSION}`;
/** Megabytes that only proofs need, so it is kept after its first use. */
const PROVER = 'worker.js';

async function install(): Promise<void> {
  // The page names its language's file after the `?` in this worker's address.
  const needed = FILES.filter((name) =>
    name.startsWith('texts-') ? location.search === `?${name}` : name !== PROVER,
  );
  // By the folder's name, because some hosts redirect index.html there.
  const names = needed.map((name) => (name === 'index.html' ? './' : name));
  await (await caches.open(CACHE)).addAll(names.map((name) => new Request(name, { cache: 'no-cache' })));
}

async function activate(): Promise<void> {
  for (const name of await caches.keys())
    if (name.startsWith(`${scope} `) && name !== CACHE) await caches.delete(name);
  await self.clients.claim();
}

async function answer(request: Request, name: string): Promise<Response> {
  const cache = await caches.open(CACHE);
  const kept = await cache.match(name === 'index.html' ? './' : name, { ignoreVary: true });
  if (kept) return kept;
  const response = await fetch(request);
  if (name === PROVER && response.ok) await cache.put(name, response.clone());
  return response;
}

self.addEventListener('install', (event) => event.waitUntil(install()));
self.addEventListener('activate', (event) => event.waitUntil(activate()));
self.addEventListener('fetch', (event) => {
  const { url, method } = event.request;
  const name = url.slice(scope.length).replace(/[?#].*/, '') || 'index.html';
  if (method === 'GET' && url.startsWith(scope) && FILES.includes(name))
    event.respondWith(answer(event.request, name));
});

export {};
