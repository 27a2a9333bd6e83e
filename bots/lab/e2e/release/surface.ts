import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { createApi } from '../../../api/server.js';
import { createProgram } from '../../../cli/program.js';
import { consumerBot } from '../../../consumer/bot.js';
import { providerBot } from '../../../provider/bot.js';
import { packageRoot } from '../../../runtime/package-root.js';
import { settingsSchema } from '../../../runtime/settings/settings.js';
import type { World } from '../../sandbox/world.js';

const read = (path: string) => readFileSync(join(packageRoot, path), 'utf8');

async function packageSurface() {
  const { bin, exports, scripts } = JSON.parse(read('package.json'));
  const lines = [`bin ${bin.ofage}`, ...Object.keys(scripts).map((name) => `script ${name}`)];
  for (const [path, { types, default: code }] of Object.entries<any>(exports)) {
    const declared = [...read(types).matchAll(/^export (type )?\{([^}]*)\}/gm)].flatMap(
      ([, allTypes, names]) =>
        names!
          .split(',')
          .filter((name) => name.trim() && (allTypes || name.includes('type ')))
          .map((name) => name.trim().split(' ').at(-1)),
    );
    const values = Object.keys(await import(join(packageRoot, code)));
    lines.push(...[...values, ...declared].map((name) => `export ${path} ${name}`));
  }
  return lines;
}

function commandSurface(command: Command, name: string): string[] {
  return [
    `command ${name}`,
    ...command.options.flatMap(({ long, argChoices = [] }) =>
      ['', ...argChoices].map((choice) => `flag ${name} ${long} ${choice}`.trim()),
    ),
    ...command.commands.flatMap((sub) => commandSurface(sub, `${name} ${sub.name()}`)),
  ];
}

/** All that this build offers, one thing to a line. The world's bots must have every optional route on. */
export async function surfaceOf({ app }: World) {
  const { consumer, provider, routes, tasks, database } = app;
  const api = createApi('a key', { db: database.prisma, now: () => new Date() }, consumer.log);
  const bots = Object.entries({ consumer: consumerBot(consumer), provider: providerBot(provider) });
  const lines = [
    ...(await packageSurface()),
    ...commandSurface(createProgram(), 'ofage'),
    ...Object.keys(settingsSchema.shape).map((name) => `setting ${name}`),
    ...Object.keys(tasks).map((name) => `job ${name}`),
    ...Object.entries({ bots: routes, api }).flatMap(([server, { routes }]) =>
      routes
        .filter(({ method }) => method !== 'ALL')
        .map(({ method, path }) => `route ${server} ${method} ${path}`),
    ),
    ...bots.flatMap(([side, { commands, actions }]) => [
      ...commands.flatMap(({ name, options = [] }) => [
        `chat ${side} /${name}`,
        ...options.flatMap((option) =>
          ['', ...(option.choices ?? [])].map((choice) =>
            `chat ${side} /${name} ${option.name}:${option.type} ${choice}`.trim(),
          ),
        ),
      ]),
      ...Object.entries(actions).flatMap(([name, { linkable }]) => [
        `button ${side} ${name}`,
        ...(linkable ? [`link ${side} ${name}`] : []),
      ]),
    ]),
  ];
  return [...new Set(lines)].sort();
}
