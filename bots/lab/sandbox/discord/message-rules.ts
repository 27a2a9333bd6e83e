import { z } from 'zod';

/** Discord counts code points, where a JavaScript length counts UTF-16 units. */
export function text(min: number, max: number): z.ZodString {
  return z
    .string()
    .refine(
      (value) => value.length >= min && (value.length <= max || [...value].length <= max),
      `must be ${min} to ${max} characters long`,
    );
}

export function allDistinct(values: string[]): boolean {
  return new Set(values).size === values.length;
}

export const snowflake = z.string().regex(/^(0|[1-9]\d{0,19})$/, 'must be a snowflake');
const customId = text(1, 100);

const buttonFace = {
  type: z.literal(2),
  label: text(1, 80).optional(),
  emoji: z.object({ name: z.string().nullish(), id: snowflake.nullish() }).optional(),
  disabled: z.boolean().optional(),
};
const button = z
  .discriminatedUnion('style', [
    z.object({
      ...buttonFace,
      style: z.literal([1, 2, 3, 4]),
      custom_id: customId,
      url: z.never().optional(),
    }),
    z.object({
      ...buttonFace,
      style: z.literal(5),
      url: z.url({ protocol: /^(https?|discord)$/ }).max(512),
      custom_id: z.never().optional(),
    }),
  ])
  .refine(({ label, emoji }) => label ?? emoji, 'needs a label or an emoji');

const actionRow = z.object({ type: z.literal(1), components: z.array(button).min(1).max(5) });
export type ActionRow = z.infer<typeof actionRow>;

const embed = z.looseObject({
  title: text(0, 256).nullish(),
  description: text(0, 4096).nullish(),
  author: z.looseObject({ name: text(1, 256) }).nullish(),
  footer: z.looseObject({ text: text(1, 2048) }).nullish(),
  fields: z
    .array(z.looseObject({ name: text(0, 256), value: text(0, 1024) }))
    .max(25)
    .nullish(),
});
export type Embed = z.infer<typeof embed>;

function embedText({ title, description, author, footer, fields }: Embed): string {
  const fieldTexts = (fields ?? []).flatMap(({ name, value }) => [name, value]);
  return [title, description, author?.name, footer?.text, ...fieldTexts].join('');
}

const allowedMentions = z
  .object({
    parse: z.array(z.enum(['users', 'roles', 'everyone'])).nullish(),
    users: z.array(snowflake).max(100).nullish(),
    roles: z.array(snowflake).max(100).nullish(),
  })
  .refine(
    (allowed) => !allowed.parse?.some((kind) => kind !== 'everyone' && allowed[kind]?.length),
    'cannot both parse a kind of mention and list its ids',
  );
export type AllowedMentions = z.infer<typeof allowedMentions>;

export const messageForm = z.object({
  content: text(0, 2000).nullish(),
  embeds: z
    .array(embed)
    .max(10)
    .refine((embeds) => [...embeds.map(embedText).join('')].length <= 6000, 'exceed 6000 characters in all')
    .nullish(),
  components: z
    .array(actionRow)
    .max(5)
    .refine(
      (rows) => allDistinct(rows.flatMap((row) => row.components.flatMap((item) => item.custom_id ?? []))),
      'repeat a custom_id',
    )
    .nullish(),
  allowed_mentions: allowedMentions.nullish(),
  attachments: z
    .array(z.object({ id: z.union([snowflake, z.int()]) }))
    .max(10)
    .nullish(),
  flags: z.int().nullish(),
  nonce: z.union([text(0, 25), z.int()]).nullish(),
  enforce_nonce: z.boolean().nullish(),
});
export type MessageForm = z.infer<typeof messageForm>;

const textInput = z.object({
  type: z.literal(4),
  custom_id: customId,
  style: z.literal([1, 2]),
  placeholder: text(0, 100).optional(),
  value: text(0, 4000).optional(),
  required: z.boolean().default(true),
  min_length: z.int().min(0).max(4000).default(0),
  max_length: z.int().min(1).max(4000).default(4000),
});
const modalField = z
  .discriminatedUnion('type', [
    z.object({ type: z.literal(1), components: z.tuple([textInput.extend({ label: text(1, 45) })]) }),
    z.object({
      type: z.literal(18),
      label: text(1, 45),
      description: text(1, 100).optional(),
      component: textInput,
    }),
  ])
  .transform((field) =>
    field.type === 1
      ? { ...field.components[0], container: 'row' as const }
      : { ...field.component, label: field.label, container: 'label' as const },
  );
const modalForm = z.object({
  custom_id: customId,
  title: text(1, 45),
  components: z
    .array(modalField)
    .min(1)
    .max(5)
    .refine((inputs) => allDistinct(inputs.map((input) => input.custom_id)), 'repeat a custom_id'),
});
export type ModalForm = z.infer<typeof modalForm>;

export const CALLBACK = { reply: 4, deferReply: 5, deferUpdate: 6, update: 7, modal: 9 } as const;

export const callbackForm = z.discriminatedUnion('type', [
  z.object({
    type: z.literal([CALLBACK.reply, CALLBACK.deferReply, CALLBACK.deferUpdate, CALLBACK.update]),
    data: messageForm.nullish(),
  }),
  z.object({ type: z.literal(CALLBACK.modal), data: modalForm }),
]);
export type CallbackForm = z.infer<typeof callbackForm>;
