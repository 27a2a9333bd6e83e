import { z } from 'zod';
import { errorSchema } from './errors.js';
import { type Exchange, PASSPHRASE_HEADER, type Route } from './route.js';

const ERRORS = {
  400: 'The request is not valid.',
  401: 'The API key or the passphrase is wrong.',
  404: 'There is no such wallet or credential.',
  413: 'The body is too large.',
  429: 'Too many requests or wrong passphrases, or too much work is waiting. See Retry-After.',
  default: 'A failure of the server.',
};

function jsonSchema(schema: z.ZodType, io: 'input' | 'output'): z.core.JSONSchema.BaseSchema {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, { io });
  return rest;
}

function content(schemas: object[]): object {
  return { 'application/json': { schema: schemas.length > 1 ? { anyOf: schemas } : schemas[0] } };
}

function bodySchema({ request }: Exchange, inPath: string[]): z.core.JSONSchema.BaseSchema {
  const schema = jsonSchema(request, 'input');
  for (const name of inPath) delete schema.properties?.[name];
  return { ...schema, required: schema.required?.filter((name) => !inPath.includes(name)) };
}

function responses(spellings: Exchange[]): object {
  const successes = spellings.map(({ status }) => {
    const schemas = spellings.filter((other) => other.status === status).map(({ response }) => response);
    return [
      status ?? 200,
      { description: 'Done.', content: content(schemas.map((schema) => jsonSchema(schema, 'output'))) },
    ];
  });
  const failures = Object.entries(ERRORS).map(([status, description]) => [
    status,
    { description, content: content([{ $ref: '#/components/schemas/Error' }]) },
  ]);
  return Object.fromEntries([...successes, ...failures]);
}

function operation(route: Route): object {
  const spellings = route.alternative ? [route, route.alternative] : [route];
  const inPath: string[] = route.path.match(/(?<=\{)\w+/g) ?? [];
  const schema = { type: 'string' };
  const parameters: object[] = inPath.map((name) => ({ name, in: 'path', required: true, schema }));
  const hasBody = route.method === 'POST';
  if (!hasBody && 'passphrase' in route.request.shape) {
    parameters.push(
      { name: PASSPHRASE_HEADER, in: 'header', schema, description: 'The passphrase, in UTF-8.' },
      { name: 'passphrase', in: 'query', schema, description: 'Prefer the header: proxies log URLs.' },
    );
  }
  for (const [name, field] of Object.entries(hasBody ? {} : route.request.shape)) {
    if (name !== 'passphrase' && !inPath.includes(name))
      parameters.push({ name, in: 'query', schema: jsonSchema(field, 'output') });
  }
  const bodies = spellings.map((spelling) => bodySchema(spelling, inPath));
  return {
    operationId: route.name,
    summary: route.summary,
    tags: [route.path.split('/')[2]],
    parameters,
    requestBody: hasBody ? { required: !!bodies[0]?.required?.length, content: content(bodies) } : undefined,
    responses: responses(spellings),
  };
}

export function describeRoutes(routes: Route[]): object {
  const paths: Record<string, object> = {};
  for (const route of routes)
    paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: operation(route) };
  return {
    openapi: '3.1.0',
    info: { title: 'ofage credential API', version: '1' },
    security: [{ BearerAuth: [] }, { ApiKeyAuth: [] }],
    paths,
    components: {
      schemas: { Error: jsonSchema(errorSchema, 'output') },
      securitySchemes: {
        BearerAuth: { type: 'http', scheme: 'bearer' },
        ApiKeyAuth: { type: 'apiKey', in: 'header', name: 'X-API-Key' },
      },
    },
  };
}
