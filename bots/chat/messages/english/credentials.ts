/** What both bots say to members about credentials. */
export const credentials = {
  presentCommand: 'Present a credential from your wallet',
  presentTextOption: 'The presentation or pass, if it is short enough to paste',
  presentFileOption: 'The presentation or pass, as a file',
  presentButton: 'Present a credential',
  presentHelp: '/present takes a credential or an age pass.',
  panelCredential: '**{role} is for members who hold this credential: {type}.**',
  promptCredential: '{member}, **{community}** asks for this credential: {type}.',
  credentialShares:
    'Press the button to present it from your wallet, in private. I check it, and keep only the result.',
  presentRequest:
    "Give this request to your wallet within 5 minutes, as text or as the QR code:\n{request}\nIf the wallet sends the answer itself, you're done. If it gives you the answer, send that to me with /present, as a file if it is long.",
  presentFor:
    'For the {platform} account “{name}” ({account}). Go on only if that account is yours and you asked for this.',
  presentPassHow:
    'If you have an age pass, use /present with the pass after it, or attached as a file. If not, use /verify.',
  presentUnreadable:
    "I couldn't read that. Please send exactly what your wallet made. If it is long, attach it as a file.",
  presentTooLarge:
    "That file is too large to be a credential, so I haven't opened it. Please send only what your wallet made.",
  presentNoRequest:
    "That doesn't answer an open request of yours. A request works once, for 5 minutes. Use /present to get a new one.",
  presentNotWanted: "That isn't a credential that I can accept here. Use /present to see what is asked for.",
  presentIdentity:
    "That holds an identity credential, which a community must never get. I've discarded it. Please present only what was asked for.",
  presentHolderUsed:
    'That wallet has already been used for another account. Please use your own, or ask a moderator.',
  presentExpired: 'That has run out. Please get a new one, then use /present again.',
  presentRevoked: 'Its issuer has revoked that credential. Please ask the issuer for a new one.',
  presentLater:
    "I can't check that right now, so I haven't accepted it yet. Please use /present again in a few minutes.",
  presentRefused: "I can't accept that ({code}). Use /present to start again.",
  presentTaken: "Thanks, that checks out. I'm letting you in now.",
  passNotYours: 'That pass belongs to another account. Get your own with /credential, or use /verify.',
  passNotEnough:
    "That pass isn't enough here: its age, its kind of check or its age service doesn't match. Please use /verify.",
  newsCredentialRevoked:
    'The credential that you presented to **{community}** has been revoked, so your access has ended. You can present another.',

  credentialHelp: '/credential gives you an age pass to show without me.',
  useCredentialButton: 'Use an identity credential',
  enrollPresentIntro:
    'From an identity credential I keep only the date of birth, and what I need to check that it is still valid.',
  enrollPresentOff: 'I take no identity credentials here. Use /enroll to see the other ways.',
  credentialCommand: 'Get an age pass that you can show without this bot',
  passAgeOption: 'The age that the pass confirms (default: 18)',
  passCard:
    "An age pass says only that **this account is at least {age}**, and what that rests on ({assurance}). It lasts {days}. I never learn where you use it.\n\n**You can't take it back.** Until it runs out it works for this account, even if you correct or erase your record.",
  passButton: 'Make my pass',
  passReady:
    'Here is your pass, good until {date}. Copy this message, and paste it after /present in a community.\n{pass}',
  passTooYoung:
    "I can't make that pass, because my record doesn't show that you're {age} or over. /mydata shows what I hold.",

  zkOption: 'Get a private proof credential for your wallet instead (experimental)',
  zkCard:
    "This credential holds **your date of birth**, so keep it in your wallet and send it to nobody. With it, the wallet proves that you're old enough for any age limit, and shows only this account, what your age rests on ({assurance}) and when the credential ends. It lasts {days}. This is experimental, and has not been audited.\n\n**You can't take it back.** Until it runs out it works for this account, even if you correct or erase your record.",
  zkButton: 'Make my credential',
  zkReady:
    'Here it is, good until {date}. Save the file, add it to your wallet, and delete the file. Then use /present in a community.',
  zkUnavailable:
    "I can't make that kind of credential here. Use /credential without that option for an age pass.",
  proofOrPass: 'This community also takes a private proof of age from your wallet.',
  walletButton: 'Open in wallet',
  walletByHand:
    'The button opens your wallet without this. Choose **Scan or add** there, and give it the text or the file.',
  walletAt: 'The wallet is at {address}.',
  walletWhich:
    "The wallet is ofage's own: ask this bot's operator for its web page, or install ofage on a computer and run “ofage wallet”.",
} as const;
