import type { Translation } from '../say.js';
import { frCredentials } from './fr-credentials.js';

/** French, with "tu". Model-translated. The spaces before : ? ! and inside « » are no-break spaces. */
export const fr: Translation = {
  verbatim: '{text}',
  yes: 'Oui',
  no: 'Non',
  gateLabel: '{age}+ · {name}',
  cancelButton: 'Annuler',
  cancelled: 'Annulé. Rien n’a changé. /help montre ce que je sais faire d’autre.',
  apology:
    'Pardon, il y a eu un problème de mon côté. Réessaie dans un instant. Si ça continue, donne cette référence à un admin : {reference}',
  platformBusy: 'On me demande de ralentir un instant. Réessaie dans une minute.',
  unknownCommand: 'Je ne connais pas cette commande. /help montre ce que je sais faire.',
  buttonGone: 'Ce bouton ne fonctionne plus. Recommence ou consulte /help.',
  notYours:
    'Ceci est destiné à quelqu’un d’autre. Pour vérifier ton âge, utilise /verify dans la communauté.',
  noDocuments:
    'Merci de ne pas envoyer de documents ni de photos. Je n’en ai pas besoin et je n’ai pas ouvert ce fichier.',
  onlyInCommunity: 'Utilise cette commande dans le serveur ou le groupe concerné.',
  needManage:
    'Réservé aux admins. Il faut Gérer le serveur et Gérer les rôles sur Discord, ou le droit d’inviter et de bannir sur Telegram. Pour vérifier ton âge, utilise /verify.',
  needModerate:
    'Réservé à la modération. Il faut Gérer les rôles sur Discord, ou le droit de bannir sur Telegram. Pour vérifier ton âge, utilise /verify.',
  optionChoices: 'Pour « {name} », choisis parmi : {choices}.',
  optionRange: 'Pour « {name} », indique un nombre entier de {min} à {max}. /help donne des exemples.',
  optionText: 'Pour « {name} », écris au plus {max} caractères. /help donne des exemples.',
  optionAccount:
    'Quel membre ? Réponds à l’un de ses messages avec cette commande, ou indique son identifiant numérique.',
  optionUnknown: 'Je ne connais pas l\'option "{name}". Cette commande accepte : {choices}.',
  helpCommand: 'Ce que fait ce bot et comment l’utiliser',
  assuranceSelf: 'ta propre parole',
  assuranceReviewed: 'une confirmation par une personne habilitée ou une liste de membres',
  assuranceVerified: 'une confirmation par un service d’identité',

  continuePrivately: 'Continuons en privé, pour que personne d’autre ne le voie.',
  continueButton: 'Continuer en privé',

  privacyCommand: 'Ce que ce bot conserve sur toi',
  policyButton: 'Politique de confidentialité',

  tokenOption: 'Le long code que tu as reçu',
  tokenDamaged: 'Je n’ai pas pu lire ce code. Copie-le en entier et réessaie.',
  tokenExpired: 'Ce code a expiré. Recommence avec une nouvelle demande.',
  tokenRefused: 'Je ne peux pas accepter ce code ({code}). Recommence avec une nouvelle demande.',

  consumerHelp:
    'Je vérifie l’âge pour des communautés sans jamais voir de date de naissance ni de pièce d’identité.\n\n/verify lance ou renouvelle ta vérification.\n/privacy montre ce que je conserve sur toi et permet de l’effacer.',
  verifyCommand: 'Vérifie ton âge sans montrer ta date de naissance',
  verifyButton: 'Vérifier mon âge',
  installButton: 'Ajouter le bot de vérification',

  panelTitle: '**{role} : réservé aux membres de {age} ans et plus.**',
  panelShares:
    'En appuyant sur le bouton, tu transmets l’identifiant de ton compte, ta langue et le nom de cette communauté à **{provider}**, un service de vérification d’âge. Il te montre un oui ou un non en privé, et ne le transmet qu’avec ton accord. Personne ici ne voit ta date de naissance ni de pièce d’identité.',
  panelSharesDiscreet:
    'Ce bouton donne l’identifiant de ton compte et ta langue à **{provider}**, un service d’âge, mais pas le nom de cette communauté. Il te montre un oui ou un non en privé, et ne le transmet que si tu acceptes. Personne ici ne voit ta date de naissance ni une pièce d’identité.',
  panelDeadline:
    'Les nouveaux membres ont {time} pour le faire. Ensuite, ils sont retirés de la communauté et peuvent revenir.',
  panelClosed: 'Cette vérification d’âge est désactivée. Demande à la modération comment obtenir l’accès.',
  adminNote: 'De la part des admins : {note}',
  askMember:
    '{member}, la modération te demande de confirmer que tu as {age} ans ou plus. Ce bouton ne fonctionne que pour toi.',
  askBy: 'Merci de le faire avant le {date}.',
  noticeAge: '**Déjà membre ? Confirme que tu as {age} ans ou plus avant le {date}.**',
  noticeCredential: '**Déjà membre ? Présente ce justificatif avant le {date} : {type}.**',
  untilThenRole:
    'Ensuite, {role} sera réservé aux personnes vérifiées. Personne n’est exclu, et tu pourras encore le faire plus tard.',
  untilThenChat:
    'Ensuite, seules les personnes vérifiées pourront écrire ici. Personne n’est exclu, et tu pourras encore le faire plus tard.',
  noticeCancelled: 'Les admins ont annulé ce délai. Tu n’as rien à faire.',

  promptOutside:
    'Merci d’avoir demandé à rejoindre **{community}** ! Cette communauté est réservée aux personnes de {age} ans et plus.',
  promptInside:
    'Bienvenue dans **{community}**, {member} ! Ici, on demande aux nouveaux membres de confirmer qu’ils ont {age} ans ou plus.',
  promptMuted:
    "Bienvenue ! Si tu viens d'arriver, tu pourras écrire après avoir confirmé que tu as {age} ans ou plus.",
  promptUnchecked:
    'Tu ne peux plus écrire ici ? Les membres doivent désormais se vérifier. Appuie sur le bouton pour retrouver la parole.',
  promptMutedCredential:
    "Bienvenue ! Si tu viens d'arriver, tu pourras écrire après avoir présenté ce justificatif : {type}.",
  startOverButton: "Rien ne s'affiche ? Commence ici",
  promptProvider:
    'Le bouton ouvre une discussion privée avec **{provider}**, un service de vérification d’âge, qui reçoit l’identifiant de ton compte, ta langue et le nom de la communauté. Il te montre un oui ou un non, et ne le transmet qu’avec ton accord. Personne dans la communauté ne voit ta date de naissance ni de pièce d’identité.',
  promptDeadline:
    'Tu as {time}. Ensuite, je te retirerai de la communauté, et tu pourras revenir pour réessayer.',
  promptCarried: 'Si tu es déjà venu, le temps déjà écoulé compte toujours.',
  promptApproved: 'Si un admin a accepté ta demande d’adhésion, le délai de cette demande court toujours.',
  promptLapses: 'Ta demande reste ouverte pendant {time}. Ensuite, tu pourras en refaire une.',
  moreTimeButton: 'J’ai besoin de plus de temps',
  moreTimeGiven: 'Pas de souci. Tu as maintenant jusqu’au {date}. Utilise /verify quand tu veux.',
  moreTimeUsed: 'Tu as déjà eu ton délai en plus : tu as jusqu’au {date}. Ensuite, tu pourras revenir.',
  moreTimeNone: 'Tu n’as pas de délai ici. Utilise /verify quand tu veux.',

  whichGate: 'Pour quel accès veux-tu vérifier ton âge ?',
  whichProvider:
    'Quel service de vérification d’âge veux-tu utiliser ? Je ne contacte que celui que tu choisis.',
  noGateHere: 'Il n’y a pas de vérification d’âge ici. Un admin peut en ajouter une avec /gate setup.',
  noGateInPrivate:
    'Aucune vérification d’âge ne t’attend. Demande à rejoindre la communauté, ou utilise /verify là-bas.',
  gateClosed: 'Cette vérification d’âge a été désactivée. Essaie /verify ou contacte la modération.',
  noProvider:
    'Cette vérification d’âge n’a aucun service pour le moment. Demande à un admin de regarder /gate status.',

  checkSent: 'J’ai demandé au bot de **{provider}** de t’écrire. Ouvre son message privé pour continuer.',
  checkNoDm:
    'Pas de message ? Utilise /consent pour voir la même chose ici. Si tu n’as pas cette commande, ajoute d’abord le bot ci-dessous.',
  checkCode:
    'Ton code est **{code}**. **{provider}** ne sait pas quelle communauté demande : ne partage que si sa question affiche ce code.',
  checkPressAgain:
    'Pas de message ? Ajoute le bot d’âge ci-dessous, autorise les messages privés, puis appuie de nouveau.',
  checkInDm:
    'Tu peux utiliser /consent en message privé avec le bot d’âge. Si tu n’as pas cette commande, ajoute d’abord le bot ci-dessous.',
  checkNotHere: 'Ici, il verrait ce serveur.',
  realBot: 'Ne fais confiance qu’à ce bot de {provider} : {bot}',
  checkDelayed:
    'Je n’arrive pas à joindre **{provider}** pour le moment. Je continue d’essayer. Sans message d’ici quelques minutes, utilise à nouveau /verify.',
  checkElsewhere:
    '**{provider}** n’a pas de bot sur cette plateforme. Si tu as lié un compte sur l’autre, utilise /consent là-bas. Sinon, demande à un admin.',
  checkTooManyAges:
    'Pour protéger ta date de naissance, **{provider}** répond à une communauté sur trois âges différents au maximum en 30 jours. Réessaie plus tard.',
  checkTooFast:
    'Cela fait beaucoup de demandes pour **{provider}**. Attends quelques minutes, puis réessaie.',
  checkQueued:
    'Beaucoup de monde se vérifie en ce moment, tu es donc dans la file de **{provider}**. Ton délai est suspendu. Je te préviendrai quand ce sera ton tour, ou utilise /verify plus tard.',
  checkRefused:
    '**{provider}** n’a pas accepté ma demande. Tu n’y es pour rien. Préviens un admin, pour que la personne qui gère le bot puisse s’en occuper.',

  alreadyAdmitted:
    'Ton âge est déjà vérifié, il n’y a donc rien de plus à partager. Je m’assure que tu as bien accès.',
  admittedUntil: 'C’est valable jusqu’au {date}, et je te préviendrai avant.',
  joinWith: 'Tu peux rejoindre la communauté ici : {link}',
  newsAdmitted: 'Ton âge est vérifié pour **{community}**. Bienvenue !',
  newsVerified: 'Ta vérification pour **{community}** est faite.',
  newsTooManyChats:
    'Ta vérification pour **{community}** est faite, mais Telegram t’empêche d’entrer car tu es dans trop de groupes et de canaux. Quittes-en un, puis refais une demande.',
  newsApproving:
    "Ta vérification pour **{community}** est faite. J'approuve maintenant ta demande d'adhésion.",
  newsQueued:
    "Ta vérification pour **{community}** est faite et tu es dans la file : je ne peux faire entrer que quelques personnes à la fois. Tu n'as rien à faire. Je te préviendrai.",
  newsAfterScreening:
    'Ta vérification pour **{community}** est faite. Accepte les règles du serveur et je te ferai entrer.',
  newsRefused:
    "Ta vérification pour **{community}** est faite, mais je n'ai pas pu te faire entrer. J'ai prévenu les admins et je continue d'essayer. Si rien ne se passe aujourd'hui, demande à la modération.",
  newsGrantDelayed:
    'Ton âge est vérifié pour **{community}**, mais un réglage là-bas m’empêche de te faire entrer. J’ai prévenu les admins. Tu n’as rien à faire : je te ferai entrer dès que ce sera corrigé.',
  newsNo:
    'Merci d’avoir répondu. Je ne peux pas encore te faire entrer dans la partie de **{community}** soumise à une limite d’âge, et la raison n’est pas communiquée à la modération. Utilise à nouveau /verify quand tu auras l’âge.',
  newsTermsChanged:
    '**{community}** a modifié sa vérification d’âge pendant que tu répondais. Merci de la refaire.',
  newsExpired: 'Ta vérification pour **{community}** a expiré. Refais-la pour retrouver ton accès.',
  newsRaised: '**{community}** exige désormais davantage. Refais la vérification pour retrouver ton accès.',
  newsProviderDropped:
    '**{community}** n’accepte plus le service d’âge que tu as utilisé. Vérifie-toi à nouveau pour revenir.',
  newsCardReady: 'C’est ton tour pour **{community}**. Appuie sur le bouton pour continuer.',
  newsWithdrawn:
    'Ta réponse pour **{community}** a été retirée, ton accès a donc pris fin. Tu peux refaire la vérification.',
  newsRevoked:
    'La modération de **{community}** a révoqué ton accès. Contacte-la si tu penses que c’est une erreur.',
  newsTurnedAway:
    'Le délai pour faire la vérification dans **{community}** est écoulé. Tu peux revenir et réessayer.',
  newsRequestClosed:
    "**{community}** a désactivé sa vérification d'âge, j'ai donc fermé ta demande. Demande un nouveau lien à ses admins.",
  reminder:
    'Ta vérification pour **{community}** expire le {date}. Renouvelle-la maintenant pour garder ton accès.',
  answerLost:
    'Le service d’âge a dû restaurer une sauvegarde et a perdu ta réponse. Tu n’y es pour rien. Partage-la encore une fois.',
  remindersHow: 'Pour être sûr de recevoir ce rappel, appuie une fois sur le bouton.',
  remindButton: 'Me rappeler en privé',
  remindersOn:
    "C'est noté. Je t'écrirai ici avant la fin d'une vérification. /privacy montre ce que je conserve sur toi.",
  reminderNotice:
    'La vérification de certains membres expire bientôt, et je n’ai pas pu leur écrire. Appuie sur le bouton pour consulter la tienne en privé.',

  privacyIntro:
    'Je ne reçois jamais ta date de naissance. Je conserve l’identifiant de ton compte, ta langue, les demandes faites pour toi et le oui ou le non que tu as partagé. La modération ne voit que les accès accordés et révoqués.',
  privacyNothing: 'Je ne conserve rien qui t’identifie. /verify lance une vérification d’âge.',
  privacyErasing:
    'L’effacement est encore en cours. Je garde l’identifiant de ton compte seulement jusqu’à la fin de ton accès ou de ton délai, et 31 jours au plus. Utilise /privacy plus tard pour vérifier.',
  privacyAdmitted: '**{community}** : accès jusqu’au {date}.',
  privacyNotAdmitted: '**{community}** : pas d’accès.',
  privacyRevoked:
    'La modération a révoqué ton accès. Effacer tes données n’y change rien : je garde un repère codé, qui ne montre pas qui tu es.',
  privacyErase:
    'Les détails sont dans le fichier. Effacer tes données met fin à tes accès, ce qui peut t’enlever un rôle ou te retirer d’un groupe. Le journal garde ses entrées, mais elles ne mèneront plus à toi.',
  eraseButton: 'Effacer mes données',
  erased:
    'C’est effacé. Le reste disparaîtra dès que j’aurai mis fin à ton accès. Tu peux réutiliser /verify à tout moment.',

  legacyRequest:
    'Copie cette demande dans l’appli de **{provider}** :\n{token}\nElle te donnera une réponse à copier. Envoie-la-moi en message privé sous 24 heures.',
  legacyTaken: 'Merci, j’ai vérifié ta réponse. Je te donne le résultat dans un instant.',
  legacyLater:
    'Je ne peux pas vérifier ça pour le moment. Rien n’est perdu : renvoie-le dans quelques minutes.',

  adminPointer: 'Admins : utilisez /help dans votre communauté pour voir vos commandes.',

  providerHelp:
    'Je dis aux communautés « oui, a l’âge requis » ou « non », et seulement avec ton accord. Elles ne voient jamais ta date de naissance.\n\n/consent montre une question qui t’attend.\n/enroll sert à me donner ta date de naissance.\n/review demande à une personne de confirmer ton âge.\n/link lie tes comptes Discord et Telegram.\n/mydata montre ce que je conserve, et /forget l’efface.',
  consentCommand: 'Vois la question sur ton âge qui t’attend',
  enrollCommand: 'Donne ta date de naissance, en privé',
  dateOption: 'Ta date de naissance, par exemple 12 avril 1998',
  reviewCommand: 'Demande à une personne habilitée de confirmer ton âge',

  cardQuestion: '**{community}** demande : as-tu au moins {age} ans ?',
  cardAskedBy: 'Question envoyée par {consumer}, au sujet de ton compte {platform}.',
  cardDiscreet:
    'Cette communauté ne me donne pas son nom. Ne continue que si son bot vient de t’afficher le même code.',
  cardAnswer: 'Ta réponse : **{answer}**',
  cardShared:
    '**Si tu partages, le destinataire reçoit :** cette réponse et ce sur quoi elle repose ({assurance}).',
  cardNotShared: '**Il ne reçoit jamais :** ta date de naissance, ton âge exact ni aucun document.',
  cardLasts: 'La communauté peut s’y fier pendant {days}. Tu peux retirer ta réponse avec /mydata.',
  cardWarnNo:
    '**Avant de partager :** un non ne te fera pas entrer. La modération ne peut pas le voir, mais la personne qui gère le bot de la communauté le peut. Si tu ne partages pas, personne là-bas n’apprend rien.',
  cardChanged:
    'Ta fiche a changé depuis ce message, je n’ai donc rien partagé. Voici ce qu’il en est maintenant.',
  cardOthers: 'D’autres questions t’attendent. Leurs boutons sont ci-dessous.',
  cardNoRecord: 'Je ne connais pas encore ton âge.',
  cardNoRecordNeeds: 'Je ne connais pas encore ton âge, et la communauté demande {needed}.',
  cardNeedsMore:
    'La communauté demande plus que ce que j’ai pour ce compte.\nElle demande : {needed}.\nJ’ai : {actual}.',
  cardCannotTell: 'Ce que j’ai ne permet pas de savoir si tu as cet âge.',
  cardAskAgain:
    'Ton âge est confirmé, mais cette question date d’avant. Réutilise /verify dans la communauté, et tu pourras partager un oui.',
  cardWouldBeNo: 'D’après ce que j’ai, la réponse serait non. Rien n’a été partagé.',
  waysBelow: 'Choisis une méthode ci-dessous. Tu n’auras aucun document à m’envoyer.',
  waysNone:
    'Je n’ai pas de méthode à te proposer ici. Demande à la modération de la communauté comment faire confirmer ton âge.',
  shareButton: 'Partager',
  declineButton: 'Ne pas partager',
  sharedYes: 'C’est partagé. Retourne dans **{community}** : tu y auras bientôt accès.',
  sharedNo:
    'C’est partagé. **{community}** ne te fera pas entrer pour le moment. Tu pourras refaire la vérification quand tu auras l’âge.',
  declined:
    'Rien n’a été partagé, et personne n’est informé de ton choix. Si tu changes d’avis, utilise /verify dans la communauté.',
  alreadyShared: 'Tu as déjà répondu à cette question. /mydata montre ce que tu as partagé.',
  requestGone:
    'Cette question n’est plus ouverte, je n’ai donc rien partagé. Pour en recevoir une autre, utilise /verify avec le bot qui l’a posée.',
  nothingWaiting:
    'Aucune question ne t’attend. Appuie sur **Vérifier mon âge** dans une communauté, ou envoie /verify à son bot.',
  nowVerify: 'Maintenant, appuie sur **Vérifier mon âge** dans une communauté, ou utilise /verify là-bas.',

  enterDateButton: 'Saisir ma date de naissance',
  dateLabel: 'Ta date de naissance',
  datePrompt: 'Envoie-moi ta date de naissance, par exemple 12 avril 1998.',
  retypeButton: 'La saisir à nouveau',
  confirmDateButton: 'Oui, c’est bien ça',
  enrollIntro:
    'Je conserve ta date de naissance chiffrée. Les communautés ne reçoivent jamais qu’un oui ou un non, et ce sur quoi il repose. Choisis une méthode ci-dessous.',
  enrollConfirm: 'Ta date de naissance est-elle le **{date}** ?',
  enrollWhich: 'Cela peut désigner plusieurs dates. Laquelle est ta date de naissance ?',
  enrollFinal: 'Vérifie-la bien. Après confirmation, tu ne pourras plus la modifier toi-même.',
  enrollSaved: 'C’est enregistré, merci.',
  enrollStale:
    'Ce message n’est plus valable, je n’ai donc rien enregistré. Utilise /enroll pour recommencer.',
  enrollAlready:
    'J’ai déjà ton âge, et tu ne peux pas le modifier toi-même. /mydata l’affiche. S’il est faux, ton âge doit être confirmé autrement.',
  enrollNoSecondTry:
    'Ce compte a déjà donné une date, ta parole ne suffit donc pas pour une autre. Ton âge doit être confirmé autrement.',
  enrollOff: 'Ici, ta parole ne suffit pas pour ta date de naissance. Ton âge doit être confirmé autrement.',
  enrollTooYoung:
    'Merci pour ton honnêteté. Je ne peux pas aider les moins de 13 ans : je n’ai donc pas gardé ta date de naissance, et personne n’a été prévenu. Si c’était une erreur, utilise /review.',
  enrollOutweighed:
    'Je l’ai enregistré, mais cela ne compte pas, car une autre vérification a indiqué un âge plus jeune pour ce compte. Si c’était une erreur, utilise /review.',
  enrollHeldBack:
    'Une vérification précédente a indiqué un âge plus jeune pour ce compte, donc je n’ai rien enregistré. Si c’était une erreur, utilise /review, puis réessaie.',
  dateUnreadable: 'Je n’ai pas reconnu de date.',
  dateIncomplete: 'Il me faut le jour, le mois et l’année.',
  dateImpossible: 'Ce jour n’existe pas dans le calendrier.',
  dateInFuture: 'Cette date est dans le futur.',
  dateTooOld: 'Cette date remonte à plus de 120 ans.',
  dateExample: 'Écris-la comme ceci : 12 avril 1998 ou 1998-04-12.',

  reviewButton: 'Faire contrôler mon âge',
  askReviewButton: 'Demander un contrôle',
  reviewIntro:
    'Une personne habilitée peut confirmer ton âge, de la façon convenue par ta communauté. Si tu demandes un contrôle, les personnes habilitées pourront voir ton compte et toute date de naissance que j’ai pour toi. Merci de ne pas m’envoyer de documents.',
  reviewNobody:
    'Ce service n’a pas encore de personne habilitée. Demande à la modération de la communauté comment faire confirmer ton âge.',
  reviewAsked:
    'Ton code de contrôle est {code}. Ta demande reste visible 7 jours, et tu peux aussi donner le code à une personne chargée du contrôle. Ensuite je t’écrirai, ou utilise /consent.',
  reviewers: 'Personnes habilitées : {names}',
  reviewDeadline:
    'Si une communauté t’a fixé un délai, appuie là-bas sur **J’ai besoin de plus de temps**. S’il expire quand même, reviens après le contrôle.',
  cancelReviewButton: 'Annuler ma demande',
  reviewCancelled: 'Ta demande est annulée. Tu peux en refaire une avec /review.',
  reviewLapsed:
    'Désolé, personne n’a contrôlé ton âge en 7 jours. Utilise /review pour redemander, et préviens la modération que tu attends.',
  reviewUnreached:
    'On n’a pas pu te joindre pour le contrôle, et ta demande est fermée. Autorise les messages, puis redemande avec /review.',
  reviewUnconfirmed:
    'Ton âge n’a pas pu être confirmé, donc rien n’a été enregistré. Demande à la modération ce qu’elle accepte, puis réutilise /review, ou vois d’autres moyens avec /enroll.',
  notReviewer:
    'Seules les personnes habilitées peuvent faire ça. Pour faire confirmer ton âge, utilise /review sans rien ajouter.',
  reviewedNotice: 'Une personne habilitée a enregistré ton âge. /mydata montre ce que je conserve désormais.',
  reviewedLate:
    'Si une communauté t’a retiré pendant l’attente, rejoins-la d’abord à nouveau. Ton contrôle reste valable.',
  verifiedNotice: 'Ton service d’identité a confirmé ton âge. /mydata montre ce que je conserve désormais.',

  linkCommand: 'Lie tes comptes Discord et Telegram',
  linkCodeOption: 'Le code que tu as reçu sur l’autre plateforme',
  linkCode:
    'Dans les 10 minutes, envoie-moi ceci depuis ton compte sur l’autre plateforme :\n{command}\nReviens ensuite ici pour confirmer. Si je ne peux pas t’écrire, utilise à nouveau /link. Ne donne le code à personne.',
  linkUnknownCode:
    'Ce code est faux, déjà utilisé ou expiré. Utilise /link sur ton autre compte pour en obtenir un nouveau.',
  linkQuestion:
    'Lier ce compte au compte {platform} **{name}** ({account}) ? Ne le fais que si les deux sont à toi : chacun pourra répondre pour l’autre.',
  linkReplaces: 'Cela remplace {account} et retire les réponses partagées pour ce compte.',
  linkButton: 'Les lier',
  linkNowOther:
    'Merci. Confirme maintenant sur ton compte {platform}. S’il n’y a pas de message, utilise à nouveau /link là-bas.',
  linkDone: 'Tes comptes sont liés. Sur l’un comme sur l’autre, /consent montre les questions des deux.',
  linkOwnWord:
    'Sur le compte ajouté, ton âge ne repose que sur ta parole tant qu’il n’y a pas été contrôlé. Utilise /review sur ce compte.',
  linkSamePlatform:
    'On ne peut lier qu’un compte Discord et un compte Telegram. Saisis le code sur l’autre plateforme.',
  linkAlready: 'Ces comptes sont déjà liés. /mydata les affiche.',
  linkNoRecord:
    'Je n’ai encore d’âge pour aucun des deux comptes. Utilise d’abord /enroll ou /review sur l’un d’eux.',
  linkHasOwn:
    'Chacun de ces comptes a, ou a eu, sa propre fiche : ils ne peuvent donc pas être liés. Tu peux utiliser /review sur chacun.',
  linkCoolingOff: 'Tu as lié un compte récemment. Tu pourras le remplacer à partir du {date}.',

  mydataCommand: 'Consulte et exporte ce que je conserve, ou retire une réponse',
  forgetCommand: 'Efface ta fiche',
  providerPrivacy:
    'Je suis géré par **{provider}**. Je conserve l’identifiant de ton compte, ta langue, ta date de naissance (chiffrée) et les communautés qui ont posé une question sur toi. Je ne garde ni nom ni document. Une communauté ne reçoit qu’un oui ou un non et ce sur quoi il repose, une fois que tu as appuyé sur Partager.\n\n/mydata montre et exporte tout cela, et /forget l’efface.',
  mydataAccounts: '**Tes comptes :** {accounts}',
  mydataBorn: '**Date de naissance :** {date} (d’après {assurance})',
  mydataBound: '**Naissance au plus tard le :** {date} (d’après {assurance})',
  mydataAfter: '**Naissance après le :** {date} ({assurance})',
  mydataNoRecord: 'Je n’ai pas ta date de naissance. /enroll ou /review permet de l’ajouter.',
  mydataUnused:
    'Je garde une vérification que je n’accepte plus. Elle figure dans l’export, et /enroll propose d’autres moyens.',
  mydataNoAnswers: 'Je ne conserve aucune réponse que tu aurais partagée.',
  mydataAnswers: '**Réponses que tu as partagées**',
  mydataAnswer: '{date} : {answer} à « au moins {age} ans ? » pour **{community}** ({consumer})',
  mydataWithdrawn: '{entry}, réponse retirée',
  mydataNext: 'Retirer un oui met fin à l’accès qu’il a donné. /forget efface ta fiche.',
  withdrawButton: 'Retirer : {community}',
  exportButton: 'Exporter',
  olderButton: 'Réponses plus anciennes',
  mydataExported:
    'Voici tout ce que je conserve sur toi. Ta date de naissance y figure, alors garde-le pour toi.',
  withdrawn:
    'Réponse retirée. La raison n’est pas communiquée à **{community}**, et tout accès donné par cette réponse va prendre fin. Tu peux y refaire la vérification à tout moment.',
  withdrawnAlready: 'Cette réponse a déjà été retirée. /mydata montre les autres.',
  forgetIntro:
    'Cela retire les réponses que tu as partagées : tu perdras donc les accès qu’elles ont donnés. Les pass et les réponses collées ne peuvent pas être retirés. Ensuite, ta date de naissance et ton historique sont effacés, pour ce compte et tout compte lié.',
  forgetRemains:
    'Pendant {days}, je ne garde que des repères codés, sans nom, compte ni date. Ils empêchent qu’une liste de membres t’ajoute à nouveau et que ton identité serve pour un autre compte. Ils impliquent aussi que **ta parole ne suffira plus pour une date** : pour revenir, une personne habilitée ou un service d’identité devra confirmer ton âge.',
  forgetNumbers:
    'Je garde aussi le numéro de chaque réponse que je retire, sans ton compte, pour qu’elle reste retirée.',
  forgetChild:
    'S’il a un jour été constaté que tu avais moins de 13 ans, un repère codé en est gardé pendant 18 ans.',
  erasedInBackups:
    'Les données effacées restent environ {days} dans mes sauvegardes quotidiennes, ou plus si je suis en panne.',
  erasedInCopies:
    'Si la personne qui me gère garde ses propres sauvegardes, les données effacées y restent jusqu’à ce qu’elle les supprime.',
  forgetButton: 'Effacer ma fiche',
  forgotten:
    'Ta fiche est effacée. Pour effacer ce qu’une communauté conserve, utilise /privacy avec son bot.',

  identifyButton: 'Utiliser {service}',
  signInOffer:
    'Connecte-toi avec **{service}** pour confirmer ton âge. Je ne garde que ta date de naissance ou ton âge : ni nom ni document. Le lien fonctionne une seule fois, pendant 15 minutes. Garde-le pour toi.',
  signInButton: 'Se connecter',
  pageTitle: 'Confirme ton âge',
  pageVouchFor: 'Cela confirmera l’âge associé au compte {platform} **{name}** ({account}).',
  pageOnlyYours: 'Continue seulement si ce compte est le tien. Si quelqu’un t’a envoyé ici, ferme la page.',
  pageContinue: 'Continuer vers {service}',
  pageDone:
    'Merci, ton âge est confirmé. Ferme cette page et retourne à la discussion. S’il n’y a pas de message, utilise /consent.',
  pageStale:
    'Cette page a déjà servi, a expiré ou a été commencée dans un autre navigateur. Ouvre le dernier lien de la discussion, ou utilise /enroll pour en obtenir un nouveau.',
  pageFailed:
    'La connexion n’a pas abouti, et rien n’a été enregistré. Utilise /enroll dans la discussion pour réessayer.',
  pageNoAge:
    'Le service n’a pas confirmé que tu as l’âge requis. Si c’est une erreur, utilise /review dans la discussion.',
  pageIdentityUsed:
    'Cette identité confirme déjà un autre compte. Si tu t’en sers encore, utilise /review pour celui-ci. Si tu l’as perdu, donne son nom ou son identifiant à la personne qui gère ce bot, et demande-lui de libérer ton identité. Les admins de la communauté savent qui c’est.',
  ageAppButton: 'Utiliser mon appli d’âge de l’UE',
  ageAppOffer:
    'Ton appli d’âge de l’UE me dira seulement si tu as au moins {age} ans. Ouvre le lien sur le téléphone qui a l’appli. Il marche une fois, pendant 15 minutes. Garde-le pour toi.',
  goOnButton: 'Continuer',
  ageAppAsks:
    'Ton appli recevra une seule question : **as-tu au moins {age} ans ?** Elle n’envoie ni nom ni date de naissance.',
  ageAppOpenButton: 'Ouvrir mon appli d’âge',
  ageAppBrowserButton: 'Demander via ce navigateur',
  ageAppBrowserFailed: 'Le navigateur n’a pas reçu de réponse. Réessaie, ou ouvre l’appli sur ton téléphone.',
  ageAppNoApp:
    'Si rien ne s’ouvre, cet appareil n’a pas d’appli d’âge de l’UE. Utilise /enroll dans la discussion pour voir les autres moyens.',
  ageAppNotice: 'Ton appli d’âge a confirmé ton âge. /mydata montre ce que je garde maintenant.',
  ageAppYounger:
    'Ton appli indique que tu n’as pas encore cet âge. Je l’ai noté, et aucune communauté n’est prévenue. Si ton anniversaire est passé depuis, renouvelle la preuve dans l’appli et utilise /enroll dans la discussion.',
  pageUnreadable:
    'Je n’ai pas pu vérifier ce que ton appli a envoyé, donc rien n’a été enregistré. Utilise /enroll dans la discussion pour réessayer ou choisir un autre moyen.',
  pageExpired:
    'La preuve de ton appli n’est plus à jour, donc rien n’a été enregistré. Renouvelle-la dans l’appli, puis utilise /enroll dans la discussion.',
  pageUntrusted:
    'Cette appli n’est pas acceptée ici, donc rien n’a été enregistré. Utilise /enroll dans la discussion pour choisir un autre moyen.',
  ageAppNoAnswer:
    'Ton appli n’a pas répondu pour cet âge, donc rien n’a été enregistré. Utilise /enroll dans la discussion pour réessayer ou choisir un autre moyen.',
  pageUnavailable:
    'Désolé, je ne peux pas le vérifier pour l’instant, donc rien n’a été enregistré. Utilise /enroll dans la discussion pour réessayer plus tard ou choisir un autre moyen.',
  pageClock:
    'Une horloge est déréglée, sans doute la mienne, donc rien n’a été enregistré. Tu n’y es pour rien. Utilise /enroll dans la discussion pour réessayer dans quelques minutes, et préviens les admins de la communauté si ça continue.',
  pageOneMore:
    'Cela a été commencé dans un autre navigateur. Ne confirme que si tu l’as commencé toi-même, pour ce compte.',
  pageConfirmButton: 'Oui, c’est mon compte',
  startAgainButton: 'Recommencer',
  signInExplained:
    'Tu vas te connecter avec **{service}**. Je ne garde que ta date de naissance ou ton âge : ni nom ni document. Ta pièce d’identité ne peut servir que pour un seul compte.',
  ageAppAccepted: 'Seules ces applis marchent ici :',
  ageAppEntry: '**{country}** : {apps}',
  ageAppBrowserWay:
    'Ce navigateur peut aussi interroger l’appli pour toi, même si elle est sur un autre téléphone.',
  passportButton: 'Utiliser mon passeport ou ma carte',
  passportOffer:
    'L’appli gratuite Yivi lit la puce de ton passeport ou de ta carte d’identité et me dit si tu as au moins {age} ans. Personne ici ne voit le document. Le lien explique chaque étape et marche pendant 2 heures. Garde-le pour toi.',
  passportHigherAge:
    'Yivi n’a pas de réponse pour {needed} ans, donc je demande {age} ans. Si tu es plus jeune, utilise /enroll dans la discussion pour choisir un autre moyen.',
  passportOneAccount:
    'Ici, un document ne peut confirmer **qu’un seul compte**, donc l’appli m’envoie aussi son numéro et son pays. Je n’en garde qu’un repère codé.',
  passportNeedsTitle: 'Ce qu’il te faut',
  passportNeeds:
    'Un passeport ou une carte d’identité à puce, ou un permis de conduire néerlandais, et un téléphone qui lit les puces (NFC). La plupart de ceux qui paient sans contact conviennent.',
  passportStepApp:
    'Installe l’appli gratuite Yivi depuis {link}. Elle existe en anglais, néerlandais et allemand.',
  passportStepAdd:
    'Dans l’appli, ajoute ton document. Elle te demandera de le scanner, puis de poser ton téléphone dessus.',
  passportStepBack:
    'Reviens et appuie sur **Continuer**. Prends ton temps : le lien de la discussion marche pendant 2 heures.',
  passportSeesTitle: 'Qui voit quoi',
  passportSees:
    '**Le serveur de Yivi** lit la puce une fois, photo comprise.\n**J’apprends** si tu as au moins {age} ans, le type de document et la semaine où tu l’as ajouté. Je ne reçois ni nom, ni photo, ni date de naissance.\n**La communauté** n’apprend rien tant que tu n’appuies pas sur Partager dans la discussion.',
  passportUnknownParty:
    'L’appli te préviendra qu’elle ne connaît pas le demandeur. C’est normal, tant qu’elle indique **{host}**.',
  passportOpen: 'Ouvre l’appli Yivi et réponds à sa question. Elle te ramènera ensuite.',
  passportOpenButton: 'Ouvrir l’appli Yivi',
  passportOtherLink: 'Rien ne s’ouvre ? Essaie ce lien',
  passportOtherDevice: 'L’appli est sur un autre téléphone',
  passportScan:
    'Ouvre l’appli Yivi sur ton téléphone et scanne ce code avec elle. Cette page avancera toute seule.',
  passportThisDevice: 'L’appli est sur cet appareil',
  passportNoApp:
    'Pas encore l’appli ? Installe-la depuis {link}, ajoute ton document et reviens. Cette page t’attend.',
  passportPair: 'Ton appli affiche 4 chiffres. Saisis-les ici, pour que je sache que c’est ton téléphone.',
  passportPinLabel: 'Les chiffres de ton appli',
  passportWrongPin: 'Ce ne sont pas les chiffres que j’ai envoyés. Regarde encore.',
  passportPairingFailed:
    'Les chiffres ne correspondaient pas, donc rien n’a été enregistré. Recommence et scanne le nouveau code.',
  passportInApp: 'Réponds maintenant à la question dans l’appli Yivi.',
  passportAnswered:
    'Ton appli a répondu. Termine sur la page qu’elle ouvre, puis retourne à la discussion. Si elle n’en a pas ouvert, recommence.',
  passportNoAnswer:
    'L’appli n’a pas envoyé de réponse, donc rien n’a été enregistré. Si ton document n’y est pas encore, ajoute-le d’abord. Recommence ensuite avec le lien de la discussion, ou utilise /enroll pour choisir un autre moyen.',
  passportOldApp:
    'Je ne peux pas communiquer avec cette version de l’appli Yivi. Mets-la à jour, puis recommence.',
  passportNotice: 'Ton document a confirmé ton âge. /mydata montre ce que je garde maintenant.',
  passportYounger:
    'Quand tu as ajouté ton document, tu n’avais pas encore cet âge. Je l’ai noté, et aucune communauté n’est prévenue. Si ton anniversaire est passé depuis, ajoute-le de nouveau à l’appli et utilise /enroll dans la discussion.',
  passportCannotTell:
    'Yivi n’a pu répondre que pour un âge plus élevé que celui demandé, donc cela ne joue pas contre toi là-bas. Tu as peut-être l’âge requis : utilise /enroll dans la discussion pour choisir un autre moyen.',

  answerCommand: 'Réponds à une demande copiée depuis une appli Kyuix',
  answerHow:
    'Si une appli t’a donné un long code de demande, utilise /answer suivi de ce code. Pour une question d’une communauté, utilise /consent.',
  pastedUnsigned:
    'Tu as collé cette demande, je ne peux donc pas vérifier qui l’a vraiment faite. Toute personne à qui tu donnes la réponse peut l’utiliser, et tu ne pourras pas la retirer.',
  pastedShared: '**Si tu partages, le destinataire reçoit :** uniquement cette réponse.',
  pastedSigned:
    'Voici ta réponse signée. Copie-la en entier et colle-la là où tu as reçu la demande :\n{token}',
  pastedTooManyAges:
    'Pour protéger ta date de naissance, je réponds aux demandes collées sur trois âges différents au maximum en 30 jours. Réessaie celle-ci plus tard.',

  ...frCredentials,
};
