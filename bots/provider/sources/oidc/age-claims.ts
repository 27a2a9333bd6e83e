/** Services name the age differently. This brings each shape to `birthdate` or `age_over_N`. */

type Claims = Record<string, unknown>;

/** `path` is a claim's name, or names joined by `>` for one inside another, since a name can be a URL. */
function find(claims: Claims, path: string): [string, unknown] {
  const names = path.split('>').map((name) => name.trim());
  const inside = (outer: unknown, name: string): unknown => {
    // Some services send an object as JSON text.
    const object = typeof outer === 'string' && outer.startsWith('{') ? parsed(outer) : outer;
    return object && typeof object === 'object' && Object.hasOwn(object, name)
      ? (object as Claims)[name]
      : undefined;
  };
  return [names.at(-1) ?? '', names.reduce(inside, claims)];
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** With a `path`, no other claim counts: `birthdate` may be one that people edit themselves. */
export function ageClaims(claims: Claims, path: string | undefined): Claims {
  if (!path) return claims;
  const [name, value] = find(claims, path);
  const [, age, over] =
    /^(\d+):(true|false)$/.exec(String(value)) ?? /(\d+) (true|false)$/.exec(`${name} ${value}`) ?? [];
  return age ? { [`age_over_${age}`]: over } : { birthdate: value };
}
