/** What admins, moderators and reviewers read. */
export const admin = {
  adminHelp:
    "**For admins and moderators**\n/gate setup adds or changes an age check. On Telegram: /gate setup 18, with any of assurance=self-declared, days=90, deadline=60, providers=example.org.\n/gate require asks for a credential instead: /gate require membership did:key:z6Mk… activeMember=true.\n/gate existing gives the members who are already here a time to verify.\n/gate status, /gate off and /gate log manage it.\n/ask invites a member to verify.\n/revoke shuts a member out, and its lift option undoes that.\n/audit shows a member's history, or exports everyone's.\nOn Telegram, reply to a member's message to name them. From this private chat, or for a channel, add chat=@name or chat=<id>.",
  gateCommand: 'Manage age checks',
  gateSetupCommand: 'Add or change an age check',
  gateStatusCommand: 'Show the age checks here, and whether they work',
  gateOffCommand: 'Turn an age check off',
  gateLogCommand: 'Choose a channel for admissions, revocations and faults',
  askCommand: 'Invite a member to verify their age',
  revokeCommand: 'Shut a member out of every gate here, or lift that',
  auditCommand: "Show a member's history, or export everyone's",
  roleOption: 'The role that verified members get',
  whichRoleOption: 'Which gate, if there are several',
  minAgeOption: 'The youngest age that gets in',
  assuranceOption: 'How well the age must have been checked (default: reviewed)',
  daysOption: 'How many days an admission lasts (default: 365)',
  deadlineOption: 'Minutes that newcomers have before they are removed (0: no deadline)',
  providersOption: 'Provider domains to accept, separated by commas (default: all trusted)',
  logChannelOption: 'Leave this out to stop logging',
  memberOption: 'The member',
  reasonOption: 'Why, for the audit. The member can see it',
  liftOption: 'Lift an earlier revocation',
  gateExistingCommand: 'Give members who are already here a time to verify',
  withinOption: 'How long they have, such as 30m, 48h or 14d',
  removeRoleOption: 'A role to take off on admission, such as Unverified (@everyone: none)',
  noteOption: 'One line of your own for the panel and the prompts (-: none)',
  currentOption: 'Export only who is admitted now',
  discreetOption: "Keep this community's name and id from the age service",

  termsRole: '**{role}** is for ages {age} and over.',
  termsChat: '**This chat** is for ages {age} and over.',
  termsAssurance: 'It needs at least {meaning} (assurance: {assurance}).',
  assuranceMembersWord: "a member's own word",
  termsProviders: 'Answers come from {providers}, and last {days}.',
  termsDeadline: 'Newcomers have {time} to verify.',
  termsRemoveRole: 'Admission takes {role} off.',
  termsDiscreet: "It is discreet: the age service gets neither this community's name nor its id.",
  discreetStillShows:
    '**What still shows:** the age service sees that {consumer} is asking, which hides little if this bot serves only you, and it sees the age and terms that you ask for. An operator who runs both bots sees everything. Earlier requests are not taken back.',
  discreetBotInServer:
    '**The bot of {provider} is in this server, so it can see who is here.** Remove it to hide that. Members then add it to their own account, and use it in a DM.',
  discreetBotOutside:
    'The bot of {provider} is not in this server, which keeps it from seeing who is here. Members add it to their own account, and use it in a DM.',
  gateOn: 'The gate is on.',
  gateRoleNext: "I've posted the panel here. Next, limit your age-restricted channels to that role.",
  gateInvite: 'Share this link. It makes join requests, which I approve after a verified yes:\n{link}',
  gateStartLink:
    "Or share this one. It starts a chat with me first, so it works even when I can't write to someone who has asked to join:\n{link}",
  gateOpenGroup:
    'People who get in without a join request are muted until they verify, but **a muted member can still read**. To keep them out, turn on Approve New Members and revoke your other invite links.',
  gateNeedsReviewers:
    "A member's own word is not enough here. To accept it, set up again with assurance self-declared.",
  gateOff: 'The gate is off. Members keep the access they have. /gate setup turns it on again.',
  whichGateOff: 'Which gate shall I turn off?',
  noGateYet: 'I found no such gate here. Add one with /gate setup, or see /gate status.',
  tooManyGates: 'A community can have {max} gates. Turn one off with /gate off first.',
  setupRefused: "I haven't changed anything, because the gate wouldn't work.",
  raiseWarning:
    'These terms are stricter. Admissions that would end now and have to be renewed: **{count}**. Nothing changes until you confirm.',
  lapsedWarning:
    'Admissions that ran out while the gate was off: **{count}**. Those members get 7 days to renew, and then lose their access. Nothing changes until you confirm.',
  tooManyAges:
    '**Warning: this community has asked about these ages within 30 days: {ages}.** To protect birthdays, a member can answer for only three different ages in that time, so some may have to wait up to 30 days. Use an age that you already ask about, if you can.',
  raiseButton: 'Confirm',
  providerNotTrusted: "This bot's operator trusts only these providers: {trusted}. Please choose among them.",
  providerNotInServer:
    "Warning: the bot of {provider} is not in this server, so it can't DM members until each adds it to their own account. Add it here: {link}",
  providerNotOnPlatform:
    "Warning: {provider} has no bot on this platform, so most members can't answer. Please tell this bot's operator.",
  providerUnreachable:
    "Warning: I can't reach {provider} right now. If that lasts, please tell this bot's operator.",
  nobodyCanAnswer:
    "**Nobody can pass this gate yet.** There is no bot of {providers} on this platform. Please tell this bot's operator.",
  nobodyCanPass:
    "**Nobody can pass this gate yet.** It needs assurance {assurance}, and no source at {providers} gives that. Ask this bot's operator to add a reviewer or another source, or set up again with a lower assurance.",
  someCannotPass:
    "**Some who are old enough can't pass this gate.** At {providers} only a passport is good enough for it, and that has no answer for {age}, so it is asked about a higher age. Ask this bot's operator to add a reviewer, or set up again with 12, 16, 18 or 21.",
  uncheckedCount: 'Members who have access without a check: **{count}**.',
  uncheckedAbout: 'Members who have access without a check: about **{count}**.',
  uncheckedAtLeast:
    "Members who have access without a check: at least **{count}**. I'm still counting, so ask again in a minute.",
  uncheckedOrMore:
    'Members who have access without a check: at least **{count}**. There are more if some of those I admitted have left or lost the role.',
  uncheckedUnknown:
    "Members who already have access keep it without a check. I can't count them at the moment.",
  uncheckedNext: '/gate existing {within} gives them a time to verify.',
  uncheckedByHand:
    "/ask with its within option gives one of them a time to verify. To do that for all at once, ask this bot's operator to turn on the Server Members Intent.",
  withinUnreadable: 'Please give the time like 30m, 48h or 14d, up to 90d.',
  existingCannotMute:
    "I can't mute anyone in a channel or a basic group, so I can't give its members a time. A basic group becomes a supergroup when you make its history visible to new members.",
  existingPlanRole:
    "I'll post one notice here. After {time}, those who haven't verified lose the role. Nobody is kicked, and nobody gets a DM. Nothing changes until you confirm.",
  existingPlanChat:
    "I'll post one notice in the chat. After {time}, those who haven't verified are muted when they next write, since Telegram doesn't let me list members. Admins are left alone, nobody is removed, and nobody gets a DM. Nothing changes until you confirm.",
  existingStarted:
    "I've posted the notice. Members have until {date}. /gate existing shows the progress, and can cancel it.",
  existingRunning: 'Members who were already here have until {date} to verify.',
  existingEnding:
    'The time for existing members is up. Roles still to take, of those found so far: **{count}**.',
  existingMuting:
    'The time for existing members is up, and they are muted as they write. Muted now: **{count}**.',
  existingCancelButton: 'Call it off',
  existingCancelled:
    "Called off. I'm lifting the mutes that it caused. Anyone who has already lost the role gets it back by verifying.",

  statusAdmitted: 'Members admitted: {count}. That counts any who have left since, as they can come back.',
  statusWorking: 'Everything is working.',
  statusWorkingExposed: "The gate itself is working. See above for what it can't protect.",
  statusBacklog:
    "Changes of access still waiting: **{count}**. At the platform's pace, that takes about {time}. Revocations and people who are waiting go first.",
  statusStuck:
    'Changes of access still waiting: **{count}**. Once the fault is mended, that takes about {time}.',
  statusTrouble: '**Needs attention.** {trouble}',
  statusFault: '**Not working.** {fault}',
  statusNoProvider: 'The operator no longer trusts any of its providers. Run /gate setup again.',
  statusLogOn:
    'Admissions, revocations and faults go to the log channel. /gate log with no channel stops that.',
  statusLogOff: 'There is no log channel. /gate log can set one.',
  faultAlert: 'An age gate in **{community}** has stopped working.',
  faultAfter:
    "Nothing is lost: members who verify meanwhile get in once it's fixed. /gate status checks it again.",
  troubleAlert: 'An age gate in **{community}** needs your attention.',
  troubleAfter: '/gate status checks it again.',
  logChannelLost:
    "I can't post in the log channel. Let me post there, or choose another with /gate log. The missed lines will follow.",
  gateChannelLost:
    "I can't post where the gate was set up, so newcomers aren't asked and their deadlines don't start. Let me post there, or run /gate setup in another channel.",
  noticeLost:
    "I couldn't post a notice for members whose verification ends soon, and whom I can't message. Let me post where the gate was set up.",
  onboardingGivesRole:
    "Onboarding gives the gate's role to anyone who picks it, without a check. Take the role out of every answer in Server Settings → Onboarding.",
  panelHidden:
    "I can't see whether the panel is still there. Give me View Channel and Read Message History in its channel.",
  topicClosed:
    "The gate's topic is closed or deleted, so I post in the main chat if I can. Reopen it, or run /gate setup in another topic.",
  topicCheck: 'Checking that I can post here.',
  dmQuarantine:
    "Discord has stopped me from sending DMs, so members get no reminders from me. The gate still works. Ask this bot's operator to appeal to Discord.",
  providerQuarantine:
    "Discord has stopped the age service's bot from sending DMs, so members have to use /consent. Ask its operator to appeal to Discord.",
  requestsUnreachable:
    "I couldn't write to someone who asked to join. They may have blocked me, or another bot wrote first. Share the second link in /gate status, which always works.",
  changeRefused:
    "The platform refused to change a member's access, and I don't know why. I'll keep trying. This bot's operator can see the reason in the log.",
  nobodyPasses:
    "Nobody can pass this gate at the moment, so nobody's deadline runs. Use `/gate status` to see why.",
  wasAway:
    "I was offline for a while, so nobody could pass. Every deadline has been extended by that time. If it happens often, tell this bot's operator.",
  wasRestored:
    'I was restored from a backup of {at}, and have lost what happened since. Please repeat any /revoke or change to a gate from after that time, and tell members who erased their data to do so again. Anyone I let in since still has access, but I have no record of them. /gate status counts them, and /gate existing asks them to verify.',
  lineStuck:
    "For five minutes I haven't been able to let anyone in or remove anyone here, because the platform keeps putting my calls off. I keep trying. If it lasts, tell this bot's operator.",
  answersDelayed:
    "The age service is at its limit, or I can't reach it or check its answers. Requests wait in line, and nobody's deadline runs meanwhile. If it lasts, tell this bot's operator.",
  providerDropped:
    "This bot's operator no longer trusts an age service that members here have used. It admits nobody now, and its admissions end 7 days after that change. If it's a mistake, tell the operator. Otherwise ask members to /verify again.",
  panelLost:
    "The gate's panel was deleted, so members have no button. Run /gate setup again where it should go.",
  cannotList:
    "To check existing members I have to see the member list, and I can't. Ask this bot's operator to turn on DISCORD_MEMBER_EVENTS and the Server Members Intent.",
  roleKeepsReturning:
    "Someone keeps giving the gate's role back to a revoked member, and I keep taking it. If you have a bot that restores roles, make it leave this one alone. The server's audit log shows who it is.",
  removeRoleUnusable:
    "I can't take that remove-role off: it's above my role, or belongs to an integration. Drag my role above it in Server Settings → Roles, or choose another.",
  removeRoleSame: "remove-role can't be the gate's own role. Choose the one that unverified members have.",
  postRefused:
    "The platform refused one of my messages, and I don't know why. I'll keep trying. This bot's operator can see the reason in the log.",

  notInCommunity: "I'm not in that community. Add me to it again.",
  roleMissing:
    "The gate's role was deleted. Run /gate setup with a new role and the same age. Admitted members get it without verifying again.",
  roleTooHigh: 'That role is above mine. In Server Settings → Roles, drag my role above it.',
  roleAboveYou: 'That role is not below your own highest role. Please ask an admin above it to set this up.',
  roleUnassignable:
    "Nobody can give out that role: it's everyone's, or belongs to an integration. Choose an ordinary role.",
  cannotManageRoles: 'I need the Manage Roles permission. Give it to my role in Server Settings → Roles.',
  cannotKick: 'A deadline needs the Kick Members permission. Give it to my role, or set the deadline to 0.',
  noMemberEvents:
    "A deadline needs me to see who joins, and I can't. Ask this bot's operator to turn on DISCORD_MEMBER_EVENTS and the Server Members Intent, or set the deadline to 0.",
  cannotPost: "I can't post in that channel. Let me view it and send messages there, then try again.",
  cannotInvite:
    'I need to be an admin with the right to invite users via link. Give me that under Administrators.',
  cannotRestrict:
    'I need to be an admin with the rights to ban users and to invite users via link. Give me those under Administrators.',

  askWhichGate: 'There are several gates here. Please name the role too.',
  askPosted:
    "I've posted the invitation for {member}. If they're admitted, /audit will show it. You won't hear anything otherwise.",
  askPostedBy: 'Unless they are admitted by {date}, they lose their access until they are.',
  whichMember:
    'Which member do you mean? You replied to one, and your command starts with a number that could be the id of another. Nothing has changed yet.',
  whichMemberByName:
    "Do you mean the member that you replied to? I can't look up a username. For anyone else, reply to their message or give their numeric id.",
  whoRepliedButton: 'The one I replied to',
  whoNamedButton: 'The one with the id {id}',
  revokeNeedsReason: 'Please give a reason too. It is kept for the audit.',
  revokeDone:
    'Revoked {member}. They stay out, even if they leave and return, until a moderator uses /revoke with lift.',
  revokeHeldUp: "**I can't take their access away yet.** {fault}",
  revokeAlready:
    "{member} is already revoked, and I'm making sure that they have no access. /revoke with lift undoes it.",
  liftDone: 'Lifted for {member}. They can use /verify again.',
  liftNothing: "{member} isn't revoked, so there was nothing to lift. /audit shows their history.",

  historyTitle: '**History of {member}**',
  historyEmpty: 'No admissions or revocations. /ask invites them to verify.',
  historyAdmitted: '{at}: admitted until {until}',
  historyEnded: '{at}: admission ended',
  historyTaken: '{at}: the role was taken by hand. They can get it back with one press: only /revoke lasts.',
  historyRestored: '{at}: got the role back, since they are still admitted. Only /revoke lasts.',
  historyRevoked: '{at}: revoked by {moderator}',
  historyLifted: '{at}: revocation lifted by {moderator}',
  historyReason: 'Reason: {reason}',
  historyMore: 'Those are the latest. /audit with no member exports everything.',
  historyStillRevoked: 'They are revoked. /revoke with lift undoes it.',
  someModerator: 'a moderator',
  exportReady: 'Here are the admissions and revocations. Please keep the file among the moderators.',
  exportCurrent:
    'Here is everyone who is admitted now, including any who have left. Please keep the file among the moderators.',
  exportCurrentButton: 'Who is admitted now',
  exportTooLarge: "That's too large to send here. Please ask this bot's operator for an export.",
  logStarted: "I'll report admissions, revocations and faults of **{community}** here.",
  logAdmitted: '{member} was admitted.',
  logEntry: '{member}, {entry}',

  reviewCodeOption: 'Reviewers only: the code that the person gave you',
  reviewDateOption: 'Reviewers only: the date of birth that you found',
  atLeastOption: 'Reviewers only: record just that they are at least this old',
  reviewQueue:
    'Waiting for a review: **{count}**, oldest first. Pick one to take it, or to record what you checked.',
  reviewQueueEmpty: 'Nobody is waiting for a review. People ask for one with /review.',
  reviewWaiting: '{code} {member}',
  reviewWaitingYours: '{entry} (yours)',
  reviewWaitingTaken: '{entry} (taken)',
  previousButton: 'Previous',
  nextButton: 'Next',
  queueButton: 'See who is waiting',
  pauseButton: 'Pause notices',
  resumeButton: 'Resume notices',
  reviewNotice:
    'People waiting for a review: **{count}**. I send this at most every 15 minutes, and only when someone new has asked.',
  noticesPaused: "I won't tell you of new requests. /review still shows them, and can resume this.",
  noticesResumed: "I'll tell you of new requests again. /review shows who is waiting.",
  takeButton: 'Take it',
  handBackButton: 'Hand it back',
  declineReviewButton: 'Decline',
  unreachedButton: "I couldn't reach them",
  unconfirmedButton: "I couldn't confirm their age",
  reviewTakeFirst: 'Take it before you contact them, so that no other reviewer does.',
  reviewYours: 'It is yours until {date}. Contact them now.',
  reviewTaken: '{reviewer} has taken this one until {date}. /review shows who else is waiting.',
  reviewHandedBack: 'Other reviewers can take it now. /review shows who else is waiting.',
  reviewDeclineWhy:
    "Why? I'll tell them that and what to do next, without your name. If you found that they're too young, record their date of birth instead.",
  reviewDeclined: "Declined, and I'll let them know. /review shows who else is waiting.",
  reviewUnknownCode: "That code isn't waiting for a review. Ask the person to use /review for a new one.",
  reviewOwn: "You can't review your own accounts. Please ask another reviewer.",
  reviewOf: '**Review of {member}**. Make sure that this is the account you are talking to.',
  reviewOnRecord: 'On record: {date} ({assurance}), from {source}.',
  reviewOnRecordBy: 'On record: born on or before {date} ({assurance}), from {source}.',
  reviewOnRecordAfter: 'On record: born after {date} ({assurance}), from {source}.',
  reviewOnRecordChild: 'On record: **under 13** on {date} ({assurance}), from {source}.',
  reviewOnLinked: "{entry} That was on a linked account, which may be someone else's.",
  'reviewAssurance_self-declared': 'self-declared',
  reviewAssurance_reviewed: 'reviewed',
  reviewAssurance_verified: 'verified',
  reviewSource_self: 'their own word',
  reviewSource_review: 'a reviewer',
  reviewSource_roster: 'a member list',
  reviewSource_oidc: 'a sign-in service',
  reviewSource_credential: 'an identity credential',
  'reviewSource_age-app': 'an age app, which does not say whose it is',
  reviewSource_yivi: 'the chip of a passport or ID card, which may be borrowed',
  reviewDisagrees: 'Nothing is recorded yet. What you found disagrees with what I have for {member}:',
  reviewConfirm: 'Do you want to overrule that? Go on only if you have checked it yourself.',
  reviewConfirmChild:
    "Do you want to overrule that? Your date makes them younger than 13. That erases their record, and Undo can't bring it back.",
  overruleButton: "Yes, I'm sure",
  reviewNoDate: 'There is no date of birth on record.',
  reviewHow:
    'Record only what you have checked yourself. For another date, use /review with code {code} and the date.',
  reviewDateButton: 'Born {date}',
  reviewAtLeastButton: 'Only: at least {age}',
  reviewDone: "Recorded, thank you. I'll let {member} know. /review shows who else is waiting.",
  reviewOverruled:
    "Recorded, but a stronger source says that they're younger, so it doesn't count yet. I've told the operator. If that source was wrong, record their exact date, and have them use it again with their own ID.",
  reviewOverruledOlder:
    "Recorded, but a stronger source says that they're older, so yours doesn't count. I've told the operator. If you think that they used someone else's ID, tell the operator so: they can drop it.",
  reviewOverruledLater:
    "Another source has overruled the review that you recorded on {date}. I've told the operator. If you're sure of what you found, talk to them.",
  reviewsOverruled:
    'Your reviews that were overruled in the last {days} days: **{count}**. The operator can tell you more.',
  undoButton: 'Undo',
  undoListButton: 'Undo a review',
  undoNumberButton: 'Undo {number}',
  reviewAgainButton: 'Review again',
  reviewUndoWhich: 'You can undo a review for a day. Which was the slip?',
  reviewUndoEntry: '{number}: {member}, {date}',
  reviewErased: 'someone whose record is erased',
  reviewUndoGone:
    'There is nothing to undo: it is already gone, or over a day old. The operator can still put a record right.',
  reviewUndone:
    'Undone, and {member} is waiting for a review again. If the slip cost them an admission, they need to verify there again.',
  reviewUndoneErased:
    "Undone. Their record was erased, so I can't write to them. Please ask them to use /review again.",
  reviewTooYoung: "That's under 13, so I have kept no date, and can't answer for them. Please let them know.",

  gateUnguarded:
    "I can't mute anyone here, so **people who get in another way can read and stay**. Revoke your other invite links, and keep the chat private. Let me post here too, so that I can announce renewals.",
  sideDoors:
    'Even with Approve New Members on, people can get past me through your other invite links, through Add members, or when another admin or bot approves their request. They can then read without a check. Revoke those links, let only admins add members, and leave the requests to me.',
  exposedApprovers:
    '**Other bots here can approve join requests: {bots}.** Take away their right to invite users.',
  exposedPublic:
    '**This chat is public, so anyone can read it** without joining or verifying. To protect what is in it, make it private in its settings.',
  asChannelDeleted:
    "I delete what anyone writes as a channel, since I can't tell who they are. Anonymous admins and the linked channel are exempt.",
  asChannelGap:
    '**Someone who writes as a channel is not checked**, even while muted. Give me the right to delete messages, and I will delete what they write.',
  exposedCommenters:
    '**People who read the linked channel can see the comments here, and comment without joining.** I mute them after their first comment until they verify. To stop that first comment, let only members send messages.',
  exposedComments:
    '**People who read the linked channel can see the comments here** without joining. Gate that channel too, or unlink it.',
  exposedDiscussion:
    '**Every post here also appears in the linked discussion group, which has no gate.** Run /gate setup there too, or unlink it.',
  exposedDiscussionGated:
    'Every post here also appears in the linked discussion group. It has a gate of its own: see /gate status there.',
  chatUnknown:
    "I can't find that chat, or you aren't in it. Add me to it as an admin, and name it as @name or by its id.",
  logNotYours:
    'The log must go to a chat that you are an admin of. Name it as @name or by its id, from your own account.',
  channelHowTo: 'To manage **{community}** from here, add chat= to the command, like this: {command}',
  pickChat: 'Which chat is this for? Pick it below. I have to be an admin there.',
  pickChannelButton: 'Pick a channel',
  pickGroupButton: 'Pick a group',

  legacyWarning:
    "**{providers}** uses the older Kyuix v1 format, which members copy and paste. Its answers are not tied to an account or to a date: a child can pass the request to an adult, or edit it if that provider doesn't check. They count as self-declared, and can't be withdrawn. Nothing changes until you confirm.",
  legacyNeedsSelfDeclared:
    'Answers from {providers} count as self-declared. Set the assurance to self-declared, or leave that provider out.',

  needsTwoFactor:
    "This server requires two-factor authentication for moderation. Ask this bot's operator to turn it on for the account that owns the bot.",

  gateRequireCommand: 'Ask for a credential, such as a membership, in place of an age',
  typeOption: 'membership, education, employment, or another credential type',
  issuersOption: 'The issuers to accept, as did:key:… separated by commas',
  conditionsOption: 'Such as activeMember=true, creditsEarned>=30',
  termsCredential: '**{what}** needs this credential: {type}, from {issuers}.',
  thisChat: 'This chat',
  termsConditions: 'Conditions: {conditions}.',
  termsCredentialLasts: 'An admission lasts {days}, or until the credential expires or is revoked.',
  demandIdentity:
    "A gate can't ask for an identity credential or a date of birth. For an age, use /gate setup.",
  demandIncomplete: 'Give a type such as membership, and at least one issuer.',
  demandUnusable: "I can't use that, so nothing has changed. {reason}",

  proofsOption: 'Also accept zero-knowledge proofs of age (experimental and unaudited)',
  termsProofs: 'Zero-knowledge proofs are accepted too. They are experimental and unaudited.',
} as const;
