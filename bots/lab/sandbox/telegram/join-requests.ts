import type { ChatView, Dialog, JoinRequest, User } from './model.js';
import { chatPayload, linkPayload, userPayload } from './payloads.js';
import { hasRight } from './standing.js';
import { dialogOf, type State } from './state.js';

const WINDOW_SECONDS = 300;

export function openJoinRequest(state: State, chat: ChatView, user: User, queryId: string | undefined): void {
  const link = chat.inviteLinks.findLast(({ createsJoinRequest, revoked }) => createsJoinRequest && !revoked);
  const request: JoinRequest = { chat, user, date: state.seconds, link };
  chat.joinRequests.set(user, request);
  const told = [...chat.bots].filter((bot) => hasRight(chat.standingOf(bot), 'can_invite_users'));
  for (const bot of told) {
    const asked = queryId !== undefined && bot === told[0];
    if (asked) state.joinQueries.set(queryId, { bot, request });
    dialogOf(user, bot).joinRequests.add(request);
    state.emit(bot, 'chat_join_request', {
      chat: chatPayload(chat),
      from: userPayload(user),
      user_chat_id: user.id,
      date: request.date,
      invite_link: link && linkPayload(link),
      query_id: asked ? queryId : undefined,
    });
  }
  state.changed({ type: 'joinRequest', chat, user, open: true });
}

/** Whether an open request lets the bot write first. Doing so shuts out the chat's other bots. */
export function claimWindow(state: State, { bot, joinRequests }: Dialog): boolean {
  for (const request of joinRequests) {
    if (state.seconds - request.date > WINDOW_SECONDS || (request.contactedBy ?? bot) !== bot) continue;
    request.contactedBy = bot;
    return true;
  }
  return false;
}
