/** What the consumer says to members. */
export const consumer = {
  consumerHelp:
    'I check ages for communities without ever seeing a birthday or an ID.\n\n/verify starts or renews your check.\n/privacy shows what I hold about you, and can erase it.',
  verifyCommand: 'Check your age without showing your birthday',
  verifyButton: 'Verify my age',
  installButton: 'Add the age bot',

  panelTitle: '**{role} is for members aged {age} and over.**',
  panelShares:
    "Pressing the button gives your account id, your language and this community's name to **{provider}**, an age service. It shows you a yes or no in private, and passes that on only if you agree. Nobody here sees your birthday or an ID.",
  panelSharesDiscreet:
    "Pressing the button gives your account id and your language to **{provider}**, an age service, but not this community's name. It shows you a yes or no in private, and passes that on only if you agree. Nobody here sees your birthday or an ID.",
  panelDeadline: 'New members have {time} to do this. After that they are removed, and can come back.',
  panelClosed: 'This age check is turned off. Ask a moderator how to get access.',
  adminNote: 'From the admins: {note}',
  askMember:
    "{member}, a moderator asks you to confirm that you're {age} or over. Only you can use this button.",
  askBy: 'Please do it by {date}.',
  noticeAge: "**Already a member? Please confirm that you're {age} or over by {date}.**",
  noticeCredential: '**Already a member? Please show this credential by {date}: {type}.**',
  untilThenRole:
    'After that, {role} is only for those who have verified. Nobody is removed, and you can still verify later.',
  untilThenChat:
    'After that, only those who have verified can write here. Nobody is removed, and you can still verify later.',
  noticeCancelled: "The admins have called off this deadline. You don't need to do anything.",

  promptOutside: "Thanks for asking to join **{community}**! It's for people aged {age} and over.",
  promptInside:
    'Welcome to **{community}**, {member}! It asks new members to confirm that they are {age} or over.',
  promptMuted: "Welcome! If you're new here, you can write once you've confirmed that you're {age} or over.",
  promptUnchecked:
    "Can't write here any more? Members now have to verify. Press the button, and you'll have your voice back.",
  promptMutedCredential:
    "Welcome! If you're new here, you can write once you've shown this credential: {type}.",
  startOverButton: 'Nothing there? Start here',
  promptProvider:
    "The button opens a private chat with **{provider}**, an age service, which gets your account id, your language and the community's name. It shows you a yes or no, and passes that on only if you agree. Nobody in the community sees your birthday or an ID.",
  promptDeadline: "You have {time}. After that you'll be removed, and can come back to try again.",
  promptCarried: 'If you left and came back, the time you already used still counts.',
  promptApproved: "If an admin let you in from a join request, that request's time limit still applies.",
  promptLapses: 'Your request stays open for {time}. After that you can ask again.',
  moreTimeButton: 'I need more time',
  moreTimeGiven: "No problem. You now have until {date}. Use /verify when you're ready.",
  moreTimeUsed: "You've had your extra time, and have until {date}. After that you can join again.",
  moreTimeNone: "You have no deadline here. Use /verify whenever you're ready.",

  whichGate: 'Which one would you like to verify for?',
  whichProvider: 'Which age service would you like to use? Only the one you pick hears from me.',
  noGateHere: "There's no age check here. An admin can add one with /gate setup.",
  noGateInPrivate: 'I have no age check waiting for you. Ask to join the community, or use /verify there.',
  gateClosed: 'This age check has been turned off. Try /verify, or ask a moderator.',
  noProvider: 'This age check has no age service at the moment. Please ask an admin to look at /gate status.',

  checkSent: "I've asked the bot of **{provider}** to message you. Open its DM to carry on.",
  checkNoDm:
    "No message? Use /consent to see the same thing here. If you don't have that command, add the age bot below first.",
  checkCode:
    "Your code is **{code}**. **{provider}** isn't told which community is asking, so share only if its question shows this code.",
  checkPressAgain: 'No message? Add the age bot below, allow direct messages, and press again.',
  checkInDm:
    "You can use /consent in a DM with the age bot. If you don't have that command, add the bot below first.",
  checkNotHere: 'Using it here would show it this server.',
  realBot: 'Trust only this bot of {provider}: {bot}',
  checkDelayed:
    "I can't reach **{provider}** right now. I'll keep trying. If it hasn't messaged you in a few minutes, use /verify again.",
  checkElsewhere:
    "**{provider}** has no bot on this platform. If you've linked an account on the other one, use /consent there. Otherwise please ask an admin.",
  checkTooManyAges:
    'To protect your birthday, **{provider}** answers a community for at most three different ages in 30 days. Please try again later.',
  checkTooFast: "That's a lot of requests for **{provider}**. Please wait a few minutes, then try again.",
  checkQueued:
    "Many people are verifying right now, so you're in line for **{provider}**. That doesn't count against your time. I'll tell you when it's your turn, or you can use /verify later.",
  checkRefused:
    "**{provider}** didn't accept my request. That's not your fault. Please tell an admin, so that the bot's operator can look into it.",

  alreadyAdmitted:
    "You're already verified, so there's nothing more to share. I'm making sure that you have access.",
  admittedUntil: "That lasts until {date}, and I'll remind you before then.",
  joinWith: 'You can join here: {link}',
  newsAdmitted: "You're verified for **{community}**. Welcome!",
  newsVerified: "You're verified for **{community}**.",
  newsTooManyChats:
    "You're verified for **{community}**, but Telegram won't let you join because you're in too many groups and channels. Leave one, then ask to join again.",
  newsApproving: "You're verified for **{community}**. I'm approving your request to join now.",
  newsQueued:
    "You're verified for **{community}**, and in line for access: I can only let people in a few at a time. You don't need to do anything. I'll tell you when you're in.",
  newsAfterScreening: "You're verified for **{community}**. Accept the server's rules, and I'll let you in.",
  newsRefused:
    "You're verified for **{community}**, but I wasn't allowed to let you in. I've told the admins, and I'll keep trying. If nothing happens today, ask a moderator.",
  newsGrantDelayed:
    "You're verified for **{community}**, but a setting there stops me from letting you in. I've told the admins. You don't need to do anything: I'll let you in once it's fixed.",
  newsNo:
    "Thanks for answering. I can't let you into the age-limited part of **{community}** yet, and its moderators aren't told why. Use /verify again when you're old enough.",
  newsTermsChanged:
    '**{community}** changed its age check while you were answering. Please verify once more.',
  newsExpired: 'Your verification for **{community}** has run out. Verify again to get back in.',
  newsRaised: '**{community}** now asks for more. Verify again to get back in.',
  newsProviderDropped:
    '**{community}** no longer accepts the age service that you used. Verify again to get back in.',
  newsCardReady: "It's your turn to verify for **{community}**. Press the button to carry on.",
  newsWithdrawn:
    'Your answer for **{community}** was withdrawn, so your access has ended. You can verify again.',
  newsRevoked:
    'A moderator of **{community}** has revoked your access. Please contact the moderators if you think that is a mistake.',
  newsTurnedAway:
    "The time to verify for **{community}** has run out. You're welcome to join again and try once more.",
  newsRequestClosed:
    "**{community}** has turned its age check off, so I've closed your request to join. Please ask its admins for a new link.",
  reminder: 'Your verification for **{community}** ends on {date}. Renew it now to keep your access.',
  answerLost:
    'The age service had to go back to a backup, and has lost your answer. You did nothing wrong. Please share it once more.',
  remindersHow: 'To be sure of that reminder, press the button once.',
  remindButton: 'Remind me in private',
  remindersOn:
    "Done. I'll write to you here before a verification ends. /privacy shows what I hold about you.",
  reminderNotice:
    "Some members' verifications end soon, and I couldn't message them. Press the button to check yours in private.",

  privacyIntro:
    'I never get your date of birth. I hold your account id, your language, the requests made for you, and the yes or no that you shared. Moderators see only admissions and revocations.',
  privacyNothing: 'I hold nothing that names you. /verify starts an age check.',
  privacyErasing:
    "I'm still finishing your erasure. I keep your account id only until your access or your time to verify has ended, and for 31 days at most. Use /privacy later to check.",
  privacyAdmitted: '**{community}**: admitted until {date}.',
  privacyNotAdmitted: '**{community}**: no admission.',
  privacyRevoked:
    "A moderator has revoked your access. Erasing doesn't lift that: I keep a coded marker, which doesn't show who you are.",
  privacyErase:
    "The file has the details. Erasing ends your admissions, which can take away a role or remove you from a group. The audit keeps its entries, but they'll no longer lead to you.",
  eraseButton: 'Erase my data',
  erased:
    "Erased. The last of it goes as soon as I've ended your access. You can use /verify again at any time.",

  legacyRequest:
    'Copy this request into the app of **{provider}**:\n{token}\nIt gives you an answer to copy. Send that to me in a private message within 24 hours.',
  legacyTaken: "Thanks, I've checked your answer. I'll tell you the outcome in a moment.",
  legacyLater: "I can't check that right now. Nothing is lost: please send it again in a few minutes.",

  adminPointer: 'Admins: use /help in your community to see your commands.',
} as const;
