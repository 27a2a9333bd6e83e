import { z } from 'zod';
import { allDistinct, text } from './message-rules.js';

export const OPTION = {
  subcommand: 1,
  group: 2,
  string: 3,
  integer: 4,
  boolean: 5,
  user: 6,
  channel: 7,
  role: 8,
  number: 10,
  attachment: 11,
} as const;
export const CONTEXT = { guild: 0, botDm: 1, privateChannel: 2 } as const;
export const INSTALL = { guild: 0, user: 1 } as const;

const LOCALES = new Set(
  `ar bg cs da de el en-GB en-US es-419 es-ES fi fr he hi hr hu id it ja ko lt nl no pl pt-BR ro ru sv-SE
   th tr uk vi zh-CN zh-TW`.split(/\s+/),
);

function localized(value: z.ZodString): z.ZodType<Record<string, string | null> | null | undefined> {
  return z
    .record(z.string(), value.nullable())
    .refine((texts) => Object.keys(texts).every((locale) => LOCALES.has(locale)), 'names an unknown locale')
    .nullish();
}

const name = z
  .string()
  .regex(/^[-_'\p{L}\p{N}\p{sc=Deva}\p{sc=Thai}]{1,32}$/u)
  .refine((value) => value === value.toLowerCase(), 'must be lower case');

const naming = {
  name,
  name_localizations: localized(name),
  description: text(1, 100),
  description_localizations: localized(text(1, 100)),
};

const choice = z.object({
  name: text(1, 100),
  name_localizations: localized(text(1, 100)),
  value: z.union([text(1, 100), z.number()]),
});

const optionFields = z.object({
  ...naming,
  type: z.enum(OPTION),
  required: z.boolean().nullish(),
  choices: z.array(choice).max(25).nullish(),
  channel_types: z.array(z.int()).nullish(),
  min_value: z.number().nullish(),
  max_value: z.number().nullish(),
  min_length: z.int().min(0).max(6000).nullish(),
  max_length: z.int().min(1).max(6000).nullish(),
});

export type Option = z.infer<typeof optionFields> & { options?: Option[] | null };

export function isBranch({ type }: Option): boolean {
  return type === OPTION.subcommand || type === OPTION.group;
}

function nestsProperly({ type, options }: Option): boolean {
  const children = options ?? [];
  if (type === OPTION.group) return children.every((child) => child.type === OPTION.subcommand);
  return type === OPTION.subcommand ? !children.some(isBranch) : children.length === 0;
}

const options: z.ZodType<Option[]> = z
  .array(
    optionFields
      .extend({ options: z.lazy(() => options).nullish() })
      .refine(nestsProperly, 'nests options that cannot be nested'),
  )
  .max(25)
  .refine((list) => allDistinct(list.map((option) => option.name)), 'repeat a name')
  .refine((list) => list.every(isBranch) || !list.some(isBranch), 'mix subcommands with values')
  .refine(
    (list) => list.every((option, index) => index === 0 || !option.required || list[index - 1]?.required),
    'must put required options first',
  );

const command = z.object({
  ...naming,
  type: z.literal(1).default(1),
  options: options.nullish(),
  default_member_permissions: z.union([z.string().regex(/^\d+$/), z.int().min(0)]).nullish(),
  dm_permission: z.boolean().nullish(),
  nsfw: z.boolean().nullish(),
  contexts: z.array(z.enum(CONTEXT)).min(1).nullish(),
  integration_types: z.array(z.enum(INSTALL)).min(1).nullish(),
});
export type Command = z.infer<typeof command>;

/** Of each name and description, only the longest localization counts. */
function sizeOf(item: Command | Option | z.infer<typeof choice>): number {
  const longest = (text: string, others?: Record<string, string | null> | null): number =>
    Math.max(text.length, ...Object.values(others ?? {}).map((each) => each?.length ?? 0));
  const own = longest(item.name, item.name_localizations);
  if ('value' in item) return own + String(item.value).length;
  return [...(item.options ?? []), ...(('choices' in item && item.choices) || [])].reduce(
    (sum, child) => sum + sizeOf(child),
    own + longest(item.description, item.description_localizations),
  );
}

export const commandsForm = z
  .array(command.refine((item) => sizeOf(item) <= 8000, 'exceeds the maximum size of 8000'))
  .max(100)
  .refine((list) => allDistinct(list.map((item) => item.name)), 'repeat a name');
