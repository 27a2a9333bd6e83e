import type { Scene } from './scene.js';

/** Writes down all that the platforms see, for someone who is looking into a failure. */
export function trace(scene: Scene): void {
  const { discord, telegram } = scene.world;
  const brief = (text: string): string => text.replace(/\s+/g, ' ').slice(0, 160);
  discord.sandbox.onChange((change) => {
    const by = change.by ? ` by ${change.by.name}` : '';
    if (change.type !== 'message') {
      const role = change.type === 'role' ? ` ${change.role.name}` : '';
      return scene.note(`${change.guild.name}: ${change.user.name} ${change.action}${role}${by}`);
    }
    const { channel, visibleTo, content } = change.message;
    const where =
      channel.kind === 'dm'
        ? `DM: ${channel.user.name}`
        : `${channel.guild.name}: ${visibleTo?.name ?? 'everyone'}`;
    scene.note(`${where} sees ${change.action}${by}: ${brief(content)}`);
  });
  telegram.sandbox.onChange((change) => {
    if (change.type === 'joinRequest')
      return scene.note(
        `${change.chat.title}: ${change.user.name}'s request ${change.open ? 'opens' : 'closes'}`,
      );
    if (change.type === 'member') {
      const { chat, account, standing, by } = change;
      return scene.note(`${chat.title}: ${account.name} is ${brief(JSON.stringify(standing))} by ${by.name}`);
    }
    const { chat, author, visibleTo, text, service } = change.message;
    const where =
      chat.type === 'private' ? `DM: ${chat.user.name}` : `${chat.title}: ${visibleTo?.name ?? 'everyone'}`;
    if (!service) scene.note(`${where} sees ${change.type} by ${author.name}: ${brief(text)}`);
  });
}
