import { readShared } from './shared.js';

interface Field {
  name: string;
  types: string[];
  required: boolean;
  description: string;
}

interface Spec {
  methods: Record<string, { fields?: Field[] }>;
  types: Record<string, { fields?: Field[]; subtypes?: string[] }>;
}

const PRIMITIVES: Record<string, (value: unknown) => boolean> = {
  Integer: Number.isSafeInteger,
  Float: Number.isFinite,
  String: (value) => typeof value === 'string',
  Boolean: (value) => typeof value === 'boolean',
  True: (value) => value === true,
  InputFile: (value) => typeof value === 'string' && value.startsWith('attach://'),
};

let spec: Spec | undefined;

/** Lists every way in which these requests depart from the Bot API's methods, fields and types. */
export function telegramViolations(requests: readonly { method: string; params: unknown }[]): string[] {
  spec ??= readShared<Spec>('specs/telegram-api.json');
  const { methods, types } = spec;
  // Newer than the spec, and as grammY's types have it.
  const field = (name: string, type: string, required: boolean) => ({
    name,
    types: [type],
    required,
    description: '',
  });
  if (!types.EphemeralMessageParameters) {
    types.EphemeralMessageParameters = { fields: [field('receiver_user_id', 'Integer', true)] };
    methods.sendMessage?.fields?.push(
      field('ephemeral_message_parameters', 'EphemeralMessageParameters', false),
    );
  }
  return requests.flatMap(({ method, params }) => {
    const problems = Object.hasOwn(methods, method)
      ? checkFields(types, methods[method]?.fields ?? [], params, 'params')
      : ['no such method'];
    return problems.map((problem) => `${method}: ${problem}`);
  });
}

function checkFields(types: Spec['types'], fields: Field[], value: unknown, path: string): string[] {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    return [`${path} must be an object`];
  const given = new Map(Object.entries(value).filter(([, each]) => each !== undefined));
  const unknown = [...given.keys()].filter((key) => !fields.some(({ name }) => name === key));
  return [
    ...unknown.map((key) => `${path}.${key} is unknown`),
    ...fields.flatMap(({ name, types: options, required, description }) => {
      const at = `${path}.${name}`;
      if (!given.has(name)) return required ? [`${at} is missing`] : [];
      // Only the prose says which tag belongs to which member of a union.
      const tag = name === 'type' ? /, must be "?(\w+)"?$/.exec(description)?.[1] : undefined;
      if (tag && given.get(name) !== tag) return [`${at} must be ${tag}`];
      return checkUnion(types, options, given.get(name), at);
    }),
  ];
}

/** The option with the fewest complaints is taken to be the one that was meant. */
function checkUnion(types: Spec['types'], options: string[], value: unknown, path: string): string[] {
  return options
    .map((type) => checkType(types, type, value, path))
    .reduce((best, problems) => (problems.length < best.length ? problems : best));
}

function checkType(types: Spec['types'], type: string, value: unknown, path: string): string[] {
  const primitive = PRIMITIVES[type];
  if (primitive) return primitive(value) ? [] : [`${path} must be ${type}`];
  const item = /^Array of (.+)$/.exec(type)?.[1];
  if (item) {
    if (!Array.isArray(value)) return [`${path} must be ${type}`];
    return value.flatMap((each, index) => checkType(types, item, each, `${path}[${index}]`));
  }
  const { fields = [], subtypes } = types[type] ?? {};
  return subtypes ? checkUnion(types, subtypes, value, path) : checkFields(types, fields, value, path);
}
