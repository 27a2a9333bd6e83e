/** What the provider says to people. */
export const provider = {
  providerHelp:
    'I tell communities "yes, old enough" or "no", and only when you agree. They never see your birthday.\n\n/consent shows a question that is waiting for you.\n/enroll gives me your date of birth.\n/review asks a person to confirm your age.\n/link joins your Discord and Telegram accounts.\n/mydata shows what I hold, and /forget erases it.',
  consentCommand: 'See the age question that is waiting for you',
  enrollCommand: 'Give your date of birth, in private',
  dateOption: 'Your date of birth, such as 12 April 1998',
  reviewCommand: 'Ask a reviewer to confirm your age',

  cardQuestion: '**{community}** asks: are you at least {age} years old?',
  cardAskedBy: 'Sent by {consumer}, about your {platform} account.',
  cardDiscreet:
    'This community keeps its name from me. Go on only if its bot has just shown you the same code.',
  cardAnswer: 'Your answer: **{answer}**',
  cardShared: '**If you share, they get:** this answer, and what it rests on ({assurance}).',
  cardNotShared: '**They never get:** your date of birth, your exact age, or any document.',
  cardLasts: 'They can rely on it for {days}. You can take it back with /mydata.',
  cardWarnNo:
    "**Before you share:** a no won't let you in. Moderators can't see it, but whoever runs their bot can. If you don't share, they learn nothing.",
  cardChanged: 'Your record has changed since that message, so I shared nothing. This is how it stands now.',
  cardOthers: 'Other questions are waiting too. Their buttons are below.',
  cardNoRecord: "I don't know your age yet.",
  cardNoRecordNeeds: "I don't know your age yet. They need {needed}.",
  cardNeedsMore: 'They need more than I have for this account.\nThey need: {needed}.\nI have: {actual}.',
  cardCannotTell: "What I have doesn't show whether you're that old.",
  cardAskAgain:
    'Your age is confirmed, but this question is from before that. Use /verify in the community again, and you can share a yes.',
  cardWouldBeNo: 'From what I have, the answer would be no. Nothing has been shared.',
  waysBelow: "Choose a way below. You won't have to send me any document.",
  waysNone:
    "I can't offer a way to do that here. Please ask the community's moderators how to get your age confirmed.",
  shareButton: 'Share',
  declineButton: "Don't share",
  sharedYes: "Shared. Head back to **{community}**: they'll let you in shortly.",
  sharedNo: "Shared. **{community}** won't let you in for now. You can verify again when you're old enough.",
  declined:
    'Nothing was shared, and nobody is told that you chose this. If you change your mind, use /verify in the community.',
  alreadyShared: "You've already answered this one. /mydata shows what you shared.",
  requestGone:
    'That question is no longer open, so I shared nothing. Use /verify with the bot that asked, to get a new one.',
  nothingWaiting:
    'No question is waiting for you. Press **Verify my age** in a community, or send /verify to its bot.',
  nowVerify: 'Now press **Verify my age** in a community, or use /verify there.',

  enterDateButton: 'Enter my date of birth',
  dateLabel: 'Your date of birth',
  datePrompt: 'Send me your date of birth, such as 12 April 1998.',
  retypeButton: 'Type it again',
  confirmDateButton: "Yes, that's right",
  enrollIntro:
    'I keep your date of birth encrypted. Communities only ever get a yes or no, and what it rests on. Choose a way below.',
  enrollConfirm: 'Were you born on **{date}**?',
  enrollWhich: 'That could be more than one date. Which is your date of birth?',
  enrollFinal: "Please check it. Once you confirm, you can't change it yourself.",
  enrollSaved: 'Saved, thank you.',
  enrollStale: 'That message is out of date, so I saved nothing. Use /enroll to start again.',
  enrollAlready:
    "I already have your age, and you can't change it yourself. /mydata shows it. If it's wrong, your age has to be confirmed another way.",
  enrollNoSecondTry:
    "This account has given a date before, so I can't take your word for another. Your age has to be confirmed another way.",
  enrollOff: "Here I can't take your word for your date of birth. Your age has to be confirmed another way.",
  enrollTooYoung:
    "Thank you for being honest. I can't help anyone under 13, so I haven't kept your date of birth, and nobody has been told. If it was a mistake, use /review.",
  enrollOutweighed:
    "I've saved that, but it doesn't count, because another check found this account's owner to be younger. If that was a mistake, use /review.",
  enrollHeldBack:
    "An earlier check found this account's owner to be younger, so I saved nothing. If that was a mistake, use /review, then try this again.",
  dateUnreadable: "I couldn't read that as a date.",
  dateIncomplete: 'I need the day, the month and the year.',
  dateImpossible: "That day doesn't exist in the calendar.",
  dateInFuture: 'That date is in the future.',
  dateTooOld: 'That date is more than 120 years ago.',
  dateExample: 'Please write it like this: 12 April 1998, or 1998-04-12.',

  reviewButton: 'Get my age reviewed',
  askReviewButton: 'Ask for a review',
  reviewIntro:
    "A reviewer is a person who can confirm your age, in whatever way your community has agreed. If you ask for a review, the reviewers can see your account and any date of birth I have for you. Please don't send me documents.",
  reviewNobody:
    "This service has no reviewers yet. Please ask the community's moderators how to get your age confirmed.",
  reviewAsked:
    "Your review code is {code}. The reviewers can see your request for 7 days, and you can also give one of them the code. When they're done I'll message you, or you can use /consent.",
  reviewers: 'Reviewers: {names}',
  reviewDeadline:
    'If a community gave you a deadline, press **I need more time** there. If it runs out anyway, join again after your review.',
  cancelReviewButton: 'Cancel my request',
  reviewCancelled: 'Your request is cancelled. You can ask again with /review.',
  reviewLapsed:
    "Sorry, nobody reviewed your age within 7 days. Use /review to ask again, and tell the community's moderators that you're waiting.",
  reviewUnreached:
    "A reviewer couldn't reach you, and closed your request. Allow messages from them, then use /review to ask again.",
  reviewUnconfirmed:
    "A reviewer couldn't confirm your age, so nothing was recorded. Ask the moderators what they accept, then use /review again, or see /enroll for other ways.",
  notReviewer:
    'Only reviewers can do that. To have your own age confirmed, use /review with nothing after it.',
  reviewedNotice: 'A reviewer has recorded your age. /mydata shows what I now hold.',
  reviewedLate: 'If a community removed you while you waited, join it again first. Your review still counts.',
  verifiedNotice: 'Your identity service has confirmed your age. /mydata shows what I now hold.',

  linkCommand: 'Join your Discord and Telegram accounts',
  linkCodeOption: 'The code that you got on the other platform',
  linkCode:
    "Within 10 minutes, send this to me from your account on the other platform:\n{command}\nThen come back here to confirm. If I can't message you, use /link again. Don't give the code to anyone.",
  linkUnknownCode: 'That code is wrong, used or out of date. Use /link on your other account for a new one.',
  linkQuestion:
    'Link this account with the {platform} account **{name}** ({account})? Only do it if both are yours: each will be able to answer for the other.',
  linkReplaces: 'This replaces {account}, and takes back the answers that were shared for it.',
  linkButton: 'Link them',
  linkNowOther:
    'Thanks. Now confirm on your {platform} account. If no message is there, use /link there again.',
  linkDone: 'Your accounts are linked. /consent on either one shows the questions for both.',
  linkOwnWord:
    'On the added account your age counts as your own word until it is checked there. Use /review on that account.',
  linkSamePlatform:
    'A link joins one Discord account and one Telegram account. Enter the code on the other platform.',
  linkAlready: 'These accounts are already linked. /mydata shows them.',
  linkNoRecord: 'I have no age for either account yet. Use /enroll or /review on one of them first.',
  linkHasOwn:
    "Each of these accounts has, or has had, a record of its own, so they can't be linked. You can use /review on each.",
  linkCoolingOff: 'You linked an account recently. You can replace it from {date}.',

  mydataCommand: 'See and export what I hold, or take an answer back',
  forgetCommand: 'Erase your record',
  providerPrivacy:
    "I'm run by **{provider}**. I hold your account id, your language, your date of birth (encrypted), and which communities asked about you. I keep no name and no document. A community gets only a yes or no and what it rests on, after you press Share.\n\n/mydata shows and exports all of it, and /forget erases it.",
  mydataAccounts: '**Your accounts:** {accounts}',
  mydataBorn: '**Date of birth:** {date} ({assurance})',
  mydataBound: '**Born on or before:** {date} ({assurance})',
  mydataAfter: '**Born after:** {date} ({assurance})',
  mydataNoRecord: 'I hold no date of birth for you. /enroll or /review adds one.',
  mydataUnused: "I hold a check that I no longer accept. It's in the export, and /enroll shows other ways.",
  mydataNoAnswers: "You haven't shared any answer that I still have on file.",
  mydataAnswers: '**Answers that you shared**',
  mydataAnswer: '{date}: {answer} to "at least {age}?" for **{community}** ({consumer})',
  mydataWithdrawn: '{entry}, taken back',
  mydataNext: 'Taking a yes back ends the access that it gave. /forget erases your record.',
  withdrawButton: 'Take back: {community}',
  exportButton: 'Export',
  olderButton: 'Older answers',
  mydataExported:
    'This is everything that I hold about you. It includes your date of birth, so keep it private.',
  withdrawn:
    "Taken back. **{community}** isn't told why, and any access that it gave will end. You can verify there again at any time.",
  withdrawnAlready: 'That answer has already been taken back. /mydata shows the rest.',
  forgetIntro:
    "This takes back the answers that you shared, so you'll lose the access they gave. Passes and pasted answers can't be taken back. Then it erases your date of birth and your history, for this account and any linked one.",
  forgetRemains:
    "For {days} I keep only coded markers, which hold no name, account or date. They stop a member list from adding you again, and stop your identity from being used for another account. They also mean that **I can't take your word for a date again**: to come back, a reviewer or an identity service has to confirm your age.",
  forgetNumbers:
    'I also keep the number of each answer that I take back, without your account, so that it stays taken back.',
  forgetChild: 'If you were ever found to be under 13, a coded marker of that stays for 18 years.',
  erasedInBackups: "Erased data stays in my daily backups for about {days}, or longer if I'm out of action.",
  erasedInCopies:
    'If whoever runs me keeps backups of their own, erased data stays in those until they delete them.',
  forgetButton: 'Erase my record',
  forgotten: 'Your record is erased. To erase what a community holds, use /privacy with its bot.',

  identifyButton: 'Use {service}',
  signInOffer:
    'Sign in with **{service}** to confirm your age. I keep only your date of birth or age: no name, and no document. The link works once, for 15 minutes. Please keep it to yourself.',
  signInButton: 'Sign in',
  pageTitle: 'Confirm your age',
  pageVouchFor: 'This will confirm the age of the {platform} account **{name}** ({account}).',
  pageOnlyYours: 'Go on only if that account is yours. If someone sent you here, close the page.',
  pageContinue: 'Continue to {service}',
  pageDone:
    'Thank you, your age is confirmed. Close this page and go back to the chat. If no message is there, use /consent.',
  pageStale:
    'This page is used or out of date, or was started in another browser. Open the newest link in the chat, or use /enroll there to get a new one.',
  pageFailed: "The sign-in didn't go through, and nothing was saved. Use /enroll in the chat to try again.",
  pageNoAge:
    "The service didn't confirm that you're old enough. If that's a mistake, use /review in the chat.",
  pageIdentityUsed:
    "This ID already confirms another account. If you still use that one, use /review for this one. If you've lost it, give its name or id to whoever runs this bot, and ask them to release your ID. The community's admins know who that is.",
  ageAppButton: 'Use my EU age app',
  ageAppOffer:
    "Your EU age app will tell me only whether you're at least {age}. Open the link on the phone that has the app. It works once, for 15 minutes. Please keep it to yourself.",
  goOnButton: 'Continue',
  ageAppAsks:
    'Your app will be asked one thing: **are you at least {age}?** It sends no name and no date of birth.',
  ageAppOpenButton: 'Open my age app',
  ageAppBrowserButton: 'Let this browser ask my app',
  ageAppBrowserFailed: 'The browser got no answer. Try again, or open the app on your phone.',
  ageAppNoApp:
    'If nothing opens, this device has no EU age app. Use /enroll in the chat to see the other ways.',
  ageAppNotice: 'Your age app has confirmed your age. /mydata shows what I now hold.',
  ageAppYounger:
    "Your app says that you're not that old yet. I've noted it, and no community is told. If you've had a birthday since, renew the proof in your app, and use /enroll in the chat.",
  pageUnreadable:
    "I couldn't check what your app sent, so nothing was saved. Use /enroll in the chat to try again, or to choose another way.",
  pageExpired:
    'The proof in your app is out of date, so nothing was saved. Renew it in the app, then use /enroll in the chat.',
  pageUntrusted:
    "That app isn't accepted here, so nothing was saved. Use /enroll in the chat to choose another way.",
  ageAppNoAnswer:
    'Your app gave no answer for that age, so nothing was saved. Use /enroll in the chat to try again, or to choose another way.',
  pageUnavailable:
    "Sorry, I can't check that just now, so nothing was saved. Use /enroll in the chat to try later, or to choose another way.",
  pageClock:
    "A clock is wrong, probably mine, so nothing was saved. It isn't your fault. Use /enroll in the chat to try again in a few minutes, and tell the community's admins if it keeps happening.",
  pageOneMore:
    'This was started in another browser. Confirm only if you started it yourself, for this account.',
  pageConfirmButton: 'Yes, this is my account',
  startAgainButton: 'Start again',
  signInExplained:
    "You'll sign in with **{service}**. I keep only your date of birth or age: no name, and no document. Your ID can be used for one account only.",
  ageAppAccepted: 'Only these apps work here:',
  ageAppEntry: '**{country}**: {apps}',
  ageAppBrowserWay: "This browser can also ask the app for you, even if it's on another phone.",
  passportButton: 'Use my passport or ID card',
  passportOffer:
    "The free Yivi app reads the chip in your passport or ID card, and tells me whether you're at least {age}. Nobody here sees the document. The link explains each step, and works for 2 hours. Please keep it to yourself.",
  passportHigherAge:
    "Yivi has no answer for {needed}, so I ask about {age}. If you're younger than that, use /enroll in the chat to choose another way.",
  passportOneAccount:
    'Here a document can confirm **one account only**, so the app also sends me its number and country. I keep just a coded marker of them.',
  passportNeedsTitle: 'What you need',
  passportNeeds:
    'A passport or ID card with a chip, or a Dutch driving licence, and a phone that can read chips (NFC). Most phones that can pay by tapping will do.',
  passportStepApp: 'Get the free Yivi app from {link}. It speaks English, Dutch and German.',
  passportStepAdd:
    'In the app, add your document. It will ask you to scan it, and to hold your phone against it.',
  passportStepBack:
    'Come back and press **Continue**. Take your time: the link in the chat works for 2 hours.',
  passportSeesTitle: 'Who sees what',
  passportSees:
    "**Yivi's server** reads the chip once, photo included.\n**I learn** whether you're at least {age}, the kind of document, and the week you added it. I get no name, photo or date of birth.\n**The community** learns nothing until you press Share in the chat.",
  passportUnknownParty:
    "The app will warn that it doesn't know who is asking. That's expected, as long as it names **{host}**.",
  passportOpen: 'Open the Yivi app and answer its question. It will bring you back afterwards.',
  passportOpenButton: 'Open the Yivi app',
  passportOtherLink: 'Nothing opens? Try this link',
  passportOtherDevice: 'The app is on another phone',
  passportScan:
    'Open the Yivi app on your phone, and scan this code with it. This page will move on by itself.',
  passportThisDevice: 'The app is on this device',
  passportNoApp: 'No app yet? Get it from {link}, add your document, and come back. This page will wait.',
  passportPair: "Your app now shows 4 digits. Type them here, so that I know it's your phone.",
  passportPinLabel: 'The digits in your app',
  passportWrongPin: "Those aren't the digits that I sent. Please look again.",
  passportPairingFailed: "The digits didn't match, so nothing was saved. Start again, and scan the new code.",
  passportInApp: 'Now answer the question in the Yivi app.',
  passportAnswered:
    'Your app has answered. Finish on the page that it opens, then go back to the chat. If it opened none, start again.',
  passportNoAnswer:
    "The app sent no answer, so nothing was saved. If it doesn't hold your document yet, add that first. Then start again from the link in the chat, or use /enroll there to choose another way.",
  passportOldApp: "I can't talk to this version of the Yivi app. Update it, then start again.",
  passportNotice: 'Your document has confirmed your age. /mydata shows what I now hold.',
  passportYounger:
    "When you added your document, you weren't that old yet. I've noted it, and no community is told. If you've had a birthday since, add the document to the app again, and use /enroll in the chat.",
  passportCannotTell:
    "Yivi could only answer for a higher age than you need, so this doesn't count against you there. You may well be old enough: use /enroll in the chat to choose another way.",

  answerCommand: 'Answer a request that a Kyuix app gave you to copy',
  answerHow:
    'If an app gave you a long request code, use /answer with that code after it. For a question from a community, use /consent.',
  pastedUnsigned:
    "You pasted this request, so I can't check who really made it. Whoever gets the answer from you can use it, and you can't take it back.",
  pastedShared: '**If you share, they get:** only this answer.',
  pastedSigned:
    'Here is your signed answer. Copy all of it, and paste it where you got the request:\n{token}',
  pastedTooManyAges:
    'To protect your birthday, I answer pasted requests for at most three different ages in 30 days. Please try this one later.',
} as const;
