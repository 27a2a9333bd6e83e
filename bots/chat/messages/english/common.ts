/** What both bots say to members. */
export const common = {
  verbatim: '{text}',
  yes: 'Yes',
  no: 'No',
  gateLabel: '{age}+ · {name}',
  cancelButton: 'Cancel',
  cancelled: 'Cancelled. Nothing has changed. /help shows what else I can do.',
  apology:
    'Sorry, something went wrong on my side. Please try again in a moment. If it keeps happening, give an admin this reference: {reference}',
  platformBusy: "I've been asked to slow down for a moment. Please try again in a minute.",
  unknownCommand: "I don't know that command. /help shows what I can do.",
  buttonGone: 'That button no longer works. Please start again, or see /help.',
  notYours: 'This one is meant for someone else. To check your own age, use /verify in the community.',
  noDocuments: "Please don't send documents or photos. I don't need them, and I haven't opened this one.",
  onlyInCommunity: 'Please use this command in the server or group that it is for.',
  needManage:
    'Only admins can do that. It needs Manage Server and Manage Roles on Discord, or the rights to invite and ban users on Telegram. For your own age check, use /verify.',
  needModerate:
    'Only moderators can do that. It needs Manage Roles on Discord, or the right to ban users on Telegram. For your own age check, use /verify.',
  optionChoices: 'For "{name}", please choose one of: {choices}.',
  optionRange: 'For "{name}", please give a whole number from {min} to {max}. /help has examples.',
  optionText: 'For "{name}", please give up to {max} characters. /help has examples.',
  optionAccount: 'Which member? Reply to one of their messages with this command, or give their numeric id.',
  optionUnknown: 'I don\'t know the option "{name}". This command takes: {choices}.',
  helpCommand: 'What this bot does, and how to use it',
  assuranceSelf: 'your own word',
  assuranceReviewed: 'a check by a reviewer or a member list',
  assuranceVerified: 'a check by an identity service',

  continuePrivately: "Let's do that in private, so that nobody else sees it.",
  continueButton: 'Continue in private',

  privacyCommand: 'What this bot holds about you',
  policyButton: 'Privacy policy',

  tokenOption: 'The long code that you were given',
  tokenDamaged: "I couldn't read that code. Please copy all of it, and try again.",
  tokenExpired: 'That code has run out. Please start again with a new request.',
  tokenRefused: "I can't accept that code ({code}). Please start again with a new request.",
} as const;
