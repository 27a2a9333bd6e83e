import { Ajv2020, type ErrorObject, type ValidateFunction } from 'ajv/dist/2020.js';
import { readShared } from './shared.js';

interface SentRequest {
  method: string;
  path: string;
  query?: Record<string, string>;
  body?: unknown;
}

interface Parameter {
  name: string;
  required?: boolean;
  schema: object;
}

interface Operation {
  parameters?: Parameter[];
  requestBody?: { required?: boolean; content: Record<string, { schema: object }> };
}

type PathItem = { parameters?: Parameter[] } & Partial<Record<Method, Operation>>;
type Method = 'get' | 'post' | 'put' | 'patch' | 'delete';

interface Spec {
  paths: Record<string, PathItem>;
  components: { schemas: Record<string, { properties?: Record<string, object> }> };
}

type Check = (request: SentRequest, pathValues: Record<string, string>) => string[];

let checker: ((request: SentRequest) => string[]) | undefined;

/** Lists every way in which these requests depart from Discord's OpenAPI description. */
export function discordViolations(requests: readonly SentRequest[]): string[] {
  checker ??= createChecker(readShared<Spec>('specs/discord-openapi.json'));
  const check = checker;
  return requests.flatMap((request) =>
    check(request).map((problem) => `${request.method} ${request.path}: ${problem}`),
  );
}

function createChecker({ paths, components }: Spec): (request: SentRequest) => string[] {
  // The spec says integer here, but the service documents and accepts a string of digits.
  for (const { properties } of Object.values(components.schemas)) {
    if (!properties?.default_member_permissions) continue;
    properties.default_member_permissions = { type: ['string', 'integer', 'null'], pattern: '^\\d+$' };
  }
  const compileBody = compiler(components, false);
  // Path and query values arrive as text, whatever type the spec gives them.
  const compileUrl = compiler(components, true);

  const compileParameters = (parameters: Parameter[] = []): ValidateFunction =>
    compileUrl({
      type: 'object',
      properties: Object.fromEntries(parameters.map(({ name, schema }) => [name, schema])),
      required: parameters.filter(({ required }) => required).map(({ name }) => name),
      additionalProperties: false,
    });

  const compileOperation = (item: PathItem, { parameters, requestBody }: Operation): Check => {
    const path = compileParameters(item.parameters);
    const query = compileParameters(parameters);
    const schema = requestBody?.content['application/json']?.schema;
    const body = schema && compileBody(schema);
    const checkBody = (value: unknown): string[] => {
      if (value === undefined) return requestBody?.required ? ['body is missing'] : [];
      return body ? problems('body', body, value) : ['takes no body'];
    };
    return (request, pathValues) => [
      ...problems('path', path, { ...pathValues }),
      ...problems('query', query, { ...request.query }),
      ...checkBody(request.body),
    ];
  };

  // Templates with fewer variables go first, so that `@me` is not taken for an id.
  const routes = Object.entries(paths)
    .sort(([a], [b]) => a.split('{').length - b.split('{').length)
    .map(([template, item]) => ({
      pattern: new RegExp(`^${template.replace(/\{(\w+)\}/g, '(?<$1>[^/]+)')}$`),
      item,
    }));
  const checks = new Map<Operation, Check>();

  return (request) => {
    const method = request.method.toLowerCase() as Method;
    for (const { pattern, item } of routes) {
      const operation = item[method];
      const match = operation && pattern.exec(request.path);
      if (!match) continue;
      const check = checks.get(operation) ?? compileOperation(item, operation);
      checks.set(operation, check);
      return check(request, match.groups ?? {});
    }
    return ['no such operation'];
  };
}

/** Each named schema is registered by itself, so only those that a request reaches get compiled. */
function compiler(
  { schemas }: Spec['components'],
  coerceTypes: boolean,
): (schema: object) => ValidateFunction {
  const ajv = new Ajv2020({
    strict: false,
    validateSchema: false,
    validateFormats: false,
    inlineRefs: false,
    code: { optimize: false },
    coerceTypes,
  });
  const relink = (schema: object): object =>
    JSON.parse(JSON.stringify(schema).replaceAll('"#/components/schemas/', '"/'));
  for (const [name, schema] of Object.entries(schemas)) ajv.addSchema(relink(schema), `/${name}`);
  return (schema) => ajv.compile(relink(schema));
}

function problems(part: string, validate: ValidateFunction, value: unknown): string[] {
  if (validate(value)) return [];
  // A failed union reports every branch; the deepest complaints are about the one that was meant.
  const depth = (error: ErrorObject): number => error.instancePath.split('/').length;
  const errors = validate.errors ?? [];
  const deepest = Math.max(...errors.map(depth));
  const lines = errors
    .filter((error) => depth(error) === deepest)
    .map(({ instancePath, message, params }) =>
      `${part}${instancePath} ${message} ${params.additionalProperty ?? ''}`.trim(),
    );
  return [[...new Set(lines)].join('; ')];
}
