/** `node:module` for the page. A bundler follows only a `require` of a literal name. */
const MODULES: Record<string, () => unknown> = {
  'credentials-context': () => ({ CONTEXT: require('credentials-context/js/context.js') }),
  '@transmute/security-context/contexts/suites/jws-2020-v1.json': () =>
    require('@transmute/security-context/contexts/suites/jws-2020-v1.json'),
};

export function createRequire(): (name: string) => unknown {
  return (name) => MODULES[name]?.();
}
