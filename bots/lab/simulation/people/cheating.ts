import { issueAgePass } from '../../../../protocol/credentials/age-pass.js';
import { generateKey } from '../../../../protocol/keys.js';
import { createKyuixRequest } from '../../../../protocol/kyuix.js';
import { encodeToken } from '../../../../protocol/token.js';
import { formatKeyRecord, keyRecordName } from '../../../../protocol/txt-record.js';
import { PROVIDER } from '../../sandbox/world.js';
import type { Member } from '../community.js';
import { dateText, dayOf } from '../model/calendar.js';
import { offers } from '../replies.js';
import { enter } from './verifying.js';

const STRANGER = 'stranger.example.test';
const strangersKey = generateKey();

/** The three cheats that the first three promises are about. */
export async function cheat(member: Member, how: string): Promise<void> {
  const { scene, venue, gate } = member.community;
  const { world } = scene;
  const now = world.now();
  if (how === 'an edited question') {
    const request = createKyuixRequest({ minAge: 18, issuerDomain: STRANGER, now });
    const token = encodeToken({ ...request, subject: { ...request.subject, value: dateText(dayOf(+now)) } });
    venue.meetProvider(member.person);
    if (offers(await member.command('provider', 'answer', { token }), 'Share'))
      member.report('edited_question_answered', 'was offered an answer to a question with an edited date');
    return;
  }
  await enter(member);
  if (!member.present || !member.community.guards(gate)) return;
  const own = how === "a stranger's signature";
  world.dns.publish(keyRecordName(STRANGER), [formatKeyRecord(strangersKey.publicKey)]);
  const { text } = await issueAgePass(
    { account: (own ? member.person : venue.room.admin).account, minAge: 21, assurance: 'verified' },
    own
      ? { providerDomain: STRANGER, key: strangersKey, now }
      : { providerDomain: PROVIDER, key: world.providerKey, now },
  );
  const reply = await member.command(
    'consumer',
    'present',
    { text },
    venue.platform === 'discord' ? venue.room : undefined,
  );
  if (/^Thanks|^Thank you/.test(reply.text))
    member.report(own ? 'stranger_believed' : 'answer_reused', `passed with ${how}`);
}
