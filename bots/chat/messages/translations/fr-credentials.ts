import type { credentials } from '../english/credentials.js';

/** French texts about credentials, by the conventions of `fr.ts`. Model-translated. */
export const frCredentials: Record<keyof typeof credentials, string> = {
  presentCommand: 'Présente un justificatif de ton portefeuille',
  presentTextOption: 'La présentation ou le pass, si le texte est assez court pour être collé',
  presentFileOption: 'La présentation ou le pass, sous forme de fichier',
  presentButton: 'Présenter un justificatif',
  presentHelp: '/present reçoit un justificatif ou un pass d’âge.',
  panelCredential: '**{role} : réservé aux membres qui détiennent ce justificatif : {type}.**',
  promptCredential: '{member}, **{community}** demande ce justificatif : {type}.',
  credentialShares:
    'Appuie sur le bouton pour le présenter depuis ton portefeuille, en privé. Je le vérifie et ne garde que le résultat.',
  presentRequest:
    'Donne cette demande à ton portefeuille dans les 5 minutes, sous forme de texte ou de code QR :\n{request}\nSi le portefeuille envoie lui-même la réponse, c’est terminé. S’il te la donne, envoie-la-moi avec /present, en fichier si elle est longue.',
  presentPurpose: 'Pour le compte {platform} {account}. Ne continue que si ce compte est le tien.',
  presentPassHow:
    'Si tu as un pass d’âge, utilise /present suivi du pass, ou avec le pass en fichier joint. Sinon, utilise /verify.',
  presentUnreadable:
    'Je n’ai pas pu lire ça. Envoie exactement ce que ton portefeuille a produit. Si c’est long, joins-le sous forme de fichier.',
  presentTooLarge:
    'Ce fichier est trop gros pour être un justificatif, je ne l’ai donc pas ouvert. Envoie seulement ce que ton portefeuille a produit.',
  presentNoRequest:
    'Cela ne répond à aucune de tes demandes ouvertes. Une demande fonctionne une seule fois, pendant 5 minutes. Utilise /present pour en obtenir une nouvelle.',
  presentNotWanted:
    'Ce n’est pas un justificatif que je peux accepter ici. Utilise /present pour voir ce qui est demandé.',
  presentIdentity:
    'Cet envoi contient un justificatif d’identité, qu’une communauté ne doit jamais recevoir. Je ne l’ai pas conservé. Présente seulement ce qui a été demandé.',
  presentHolderUsed:
    'Ce portefeuille a déjà servi pour un autre compte. Utilise le tien ou contacte la modération.',
  presentExpired: 'Cela a expiré. Obtiens-en un nouveau, puis réutilise /present.',
  presentRevoked: 'L’émetteur a révoqué ce justificatif. Demande-lui-en un nouveau.',
  presentLater:
    'Je ne peux pas vérifier ça pour le moment, je ne l’ai donc pas encore accepté. Utilise à nouveau /present dans quelques minutes.',
  presentRefused: 'Je ne peux pas accepter ça ({code}). Utilise /present pour recommencer.',
  presentTaken: 'Merci, tout est en ordre. Je te fais entrer.',
  passNotYours: 'Ce pass appartient à un autre compte. Obtiens le tien avec /credential, ou utilise /verify.',
  passNotEnough:
    'Ce pass ne suffit pas ici : l’âge qu’il confirme, son type de contrôle ou son service de vérification d’âge ne correspond pas. Utilise /verify.',
  newsCredentialRevoked:
    'Le justificatif que tu as présenté à **{community}** a été révoqué, ton accès a donc pris fin. Tu peux en présenter un autre.',

  credentialHelp: '/credential te donne un pass d’âge à montrer sans passer par moi.',
  useCredentialButton: 'Utiliser un justificatif d’identité',
  enrollPresentIntro:
    'D’un justificatif d’identité, je ne garde que la date de naissance et ce qu’il me faut pour vérifier qu’il est toujours valable.',
  enrollPresentOff:
    'Je n’accepte pas de justificatif d’identité ici. Utilise /enroll pour voir les autres méthodes.',
  credentialCommand: 'Obtiens un pass d’âge à montrer sans ce bot',
  passAgeOption: 'L’âge que le pass confirme (par défaut : 18)',
  passCard:
    'Un pass d’âge dit seulement que **la personne titulaire de ce compte a au moins {age} ans**, et ce sur quoi cela repose ({assurance}). Il est valable {days}. Je n’apprends jamais où tu l’utilises.\n\n**Tu ne pourras pas le retirer.** Jusqu’à son expiration, il fonctionne pour ce compte, même si tu corriges ou effaces ta fiche.',
  passButton: 'Créer mon pass',
  passIssued:
    'Voici ton pass, valable jusqu’au {date}. Dans une communauté, utilise-le avec /present :\n{pass}',
  passTooYoung:
    'Je ne peux pas créer ce pass, car ta fiche ne montre pas que tu as {age} ans ou plus. /mydata montre ce que je conserve.',

  zkOption: 'Obtiens plutôt un justificatif de preuve privée pour ton portefeuille (expérimental)',
  zkCard:
    'Ce justificatif contient **ta date de naissance** : garde-le dans ton portefeuille et ne l’envoie à personne. Grâce à lui, le portefeuille prouve que tu as l’âge requis pour n’importe quelle limite d’âge, et ne montre que ce compte, ce sur quoi repose ton âge ({assurance}) et quand le justificatif expire. Il est valable {days}. Cette fonction est expérimentale et n’a pas été auditée.\n\n**Tu ne pourras pas retirer ce justificatif.** Jusqu’à son expiration, il fonctionne pour ce compte, même si tu corriges ou effaces ta fiche.',
  zkButton: 'Créer mon justificatif',
  zkIssued:
    'Le voici, valable jusqu’au {date}. Ajoute-le avec {command}, supprime le fichier, puis utilise /present dans une communauté.',
  zkUnavailable:
    'Je ne peux pas créer ce type de justificatif ici. Utilise /credential sans cette option pour obtenir un pass d’âge.',
  proofOrPass: 'Cette communauté accepte aussi une preuve d’âge privée issue de ton portefeuille.',
  walletButton: 'Ouvrir dans le portefeuille',
  walletByHand:
    'Le bouton ouvre ton portefeuille sans ce contenu. Choisis-y **Scanner ou ajouter**, puis donne-lui le texte ou le fichier.',
  walletAt: 'Le portefeuille se trouve à l’adresse {address}.',
  walletWhich:
    'Il s’agit du portefeuille d’ofage : demande sa page web à l’opérateur de ce bot, ou installe ofage sur un ordinateur et lance « ofage wallet ».',
};
