import { z } from 'zod';
import { badRequest } from './errors.js';
import type { Entity } from './model.js';

export const MAX_TEXT = 4096;
export const MAX_CAPTION = 1024;

/** Telegram refuses a host with no dot in it, such as `localhost`. */
const link = z.string().regex(/^(tg:\/\/\S+|https?:\/\/[^\s/.]+\.\S+)$/, 'Wrong HTTP URL');

export const entities = z
  .array(
    z
      .looseObject({ type: z.string(), offset: z.int().min(0), length: z.int().min(0), url: link.optional() })
      .refine(({ type, url }) => type !== 'text_link' || url, 'a text_link needs a url')
      .refine(({ type, user }) => type !== 'text_mention' || user, 'a text_mention needs a user'),
  )
  .default([]);

const button = z
  .object({
    text: z.string().min(1),
    url: link.optional(),
    callback_data: z
      .string()
      .refine((data) => data !== '' && Buffer.byteLength(data) <= 64, 'BUTTON_DATA_INVALID')
      .optional(),
  })
  .refine(
    ({ url, callback_data }) => url ?? callback_data,
    'text buttons are unallowed in the inline keyboard',
  );

export const inlineKeyboard = z
  .array(z.array(button).max(8, 'a row shows at most 8 buttons'))
  .refine((rows) => rows.flat().length <= 100, 'reply markup is too long');

export const replyMarkup = z.object({
  inline_keyboard: inlineKeyboard.optional(),
  keyboard: z
    .array(
      z.array(
        z.object({
          text: z.string().min(1),
          request_chat: z.object({ request_id: z.int32(), chat_is_channel: z.boolean() }),
        }),
      ),
    )
    .optional(),
  force_reply: z.literal(true).optional(),
  input_field_placeholder: z.string().min(1).max(64).optional(),
});

// Showing markup as plain text would hide the very mistakes that it invites.
export const parseMode = z.never('the sandbox takes entities, and parses no markup').optional();

export function checkText(text: string, marks: Entity[]): void {
  if (!text.trim()) badRequest('message text is empty');
  if (text.length > MAX_TEXT) badRequest('message is too long');
  checkBounds(text, marks);
}

export function checkCaption(caption: string, marks: Entity[]): void {
  if (caption.length > MAX_CAPTION) badRequest('message caption is too long');
  checkBounds(caption, marks);
}

function checkBounds(text: string, marks: Entity[]): void {
  const splitsPair = (at: number): boolean => (text.codePointAt(at - 1) ?? 0) > 0xffff;
  for (const { offset, length } of marks) {
    if (offset + length > text.length) badRequest('ENTITY_BOUNDS_INVALID');
    if (splitsPair(offset) || splitsPair(offset + length))
      badRequest('entity begins or ends in a middle of a UTF-16 symbol');
  }
}
