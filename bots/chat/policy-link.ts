import type { Settings } from '../runtime/settings/settings.js';
import type { Reply } from './chat.js';
import { say } from './messages/say.js';

export const POLICY_PATH = '/privacy';

export const policyUrl = (publicUrl: string): string => publicUrl + POLICY_PATH;

export function withPolicyLink({ PUBLIC_URL }: Settings, reply: Reply): Reply {
  if (!PUBLIC_URL) return reply;
  const link = { label: say('policyButton'), url: policyUrl(PUBLIC_URL) };
  return { ...reply, buttons: [...(reply.buttons ?? []), link] };
}
