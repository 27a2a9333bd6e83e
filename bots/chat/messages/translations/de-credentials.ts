import type { credentials } from '../english/credentials.js';

/** German texts about credentials, by the conventions of `de.ts`. Model-translated. */
export const deCredentials: Record<keyof typeof credentials, string> = {
  presentCommand: 'Zeige einen Nachweis aus deiner Wallet vor',
  presentTextOption: 'Die Präsentation oder der Pass, wenn der Text kurz genug zum Einfügen ist',
  presentFileOption: 'Die Präsentation oder der Pass als Datei',
  presentButton: 'Nachweis vorzeigen',
  presentHelp: '/present nimmt einen Nachweis oder einen Alterspass entgegen.',
  panelCredential: '**{role} ist für Mitglieder, die diesen Nachweis haben: {type}.**',
  promptCredential: '{member}, **{community}** verlangt diesen Nachweis: {type}.',
  credentialShares:
    'Drück den Button, um ihn privat aus deiner Wallet vorzuzeigen. Ich prüfe ihn und behalte nur das Ergebnis.',
  presentRequest:
    'Gib diese Anfrage innerhalb von 5 Minuten an deine Wallet, als Text oder als QR-Code:\n{request}\nWenn die Wallet die Antwort selbst sendet, bist du fertig. Wenn sie dir die Antwort gibt, schick sie mir mit /present, eine lange als Datei.',
  presentPurpose: 'Für das {platform}-Konto {account}. Mach nur weiter, wenn das dein Konto ist.',
  presentPassHow:
    'Wenn du einen Alterspass hast, nutze /present mit dem Pass dahinter oder als angehängter Datei. Wenn nicht, nutze /verify.',
  presentUnreadable:
    'Das konnte ich nicht lesen. Schick bitte genau das, was deine Wallet erstellt hat. Wenn es lang ist, häng es als Datei an.',
  presentTooLarge:
    'Diese Datei ist zu groß für einen Nachweis, daher habe ich sie nicht geöffnet. Schick bitte nur das, was deine Wallet erstellt hat.',
  presentNoRequest:
    'Das beantwortet keine deiner offenen Anfragen. Eine Anfrage gilt einmal und 5 Minuten lang. Eine neue bekommst du mit /present.',
  presentNotWanted: 'Das ist kein Nachweis, den ich hier annehmen kann. /present zeigt, was verlangt wird.',
  presentIdentity:
    'Das enthält einen Identitätsnachweis, den eine Community nie bekommen darf. Ich habe es verworfen. Zeig bitte nur vor, was verlangt wurde.',
  presentHolderUsed:
    'Diese Wallet wurde schon für ein anderes Konto genutzt. Nutze bitte deine eigene oder frag die Moderation.',
  presentExpired: 'Das ist abgelaufen. Lass es dir bitte neu ausstellen und nutze dann /present noch einmal.',
  presentRevoked: 'Der Aussteller hat diesen Nachweis widerrufen. Bitte ihn um einen neuen.',
  presentLater:
    'Ich kann das gerade nicht prüfen und habe es daher noch nicht angenommen. Nutze /present bitte in ein paar Minuten noch einmal.',
  presentRefused: 'Das kann ich nicht annehmen ({code}). Fang mit /present neu an.',
  presentTaken: 'Danke, das passt. Ich lasse dich jetzt herein.',
  passNotYours:
    'Dieser Pass gehört zu einem anderen Konto. Hol dir mit /credential deinen eigenen oder nutze /verify.',
  passNotEnough:
    'Dieser Pass reicht hier nicht: Das bestätigte Alter, die Art der Prüfung oder der Dienst zur Altersprüfung passt nicht. Nutze bitte /verify.',
  newsCredentialRevoked:
    'Der Nachweis, den du bei **{community}** vorgezeigt hast, wurde widerrufen, daher ist dein Zugang beendet. Du kannst einen anderen vorzeigen.',

  credentialHelp: '/credential gibt dir einen Alterspass, den du ohne mich vorzeigen kannst.',
  useCredentialButton: 'Identitätsnachweis nutzen',
  enrollPresentIntro:
    'Aus einem Identitätsnachweis behalte ich nur das Geburtsdatum und das, was ich brauche, um zu prüfen, ob er noch gültig ist.',
  enrollPresentOff: 'Ich nehme hier keine Identitätsnachweise an. /enroll zeigt die anderen Wege.',
  credentialCommand: 'Hol dir einen Alterspass, den du ohne diesen Bot vorzeigen kannst',
  passAgeOption: 'Das Alter, das der Pass bestätigt (Standard: 18)',
  passCard:
    'Ein Alterspass sagt nur, dass **die Person hinter diesem Konto mindestens {age} ist**, und nennt die Grundlage dafür ({assurance}). Er gilt {days} lang. Ich erfahre nie, wo du ihn nutzt.\n\n**Du kannst ihn nicht zurücknehmen.** Bis er abläuft, gilt er für dieses Konto, auch wenn du deinen Eintrag berichtigst oder löschst.',
  passButton: 'Meinen Pass erstellen',
  passIssued: 'Hier ist dein Pass, gültig bis zum {date}. Nutze ihn in einer Community mit /present:\n{pass}',
  passTooYoung:
    'Diesen Pass kann ich nicht erstellen, weil aus meinen Daten nicht hervorgeht, dass du mindestens {age} bist. /mydata zeigt, was ich speichere.',

  zkOption: 'Hol dir stattdessen einen Nachweis für private Altersbeweise in deiner Wallet (experimentell)',
  zkCard:
    'Dieser Nachweis enthält **dein Geburtsdatum**, also behalte ihn in deiner Wallet und schick ihn niemandem. Mit ihm beweist die Wallet für eine beliebige Altersgrenze, dass du alt genug bist, und zeigt nur dieses Konto, die Grundlage für dein Alter ({assurance}) und wann der Nachweis abläuft. Er gilt {days} lang. Das ist experimentell und wurde keinem Audit unterzogen.\n\n**Du kannst ihn nicht zurücknehmen.** Bis er abläuft, gilt er für dieses Konto, auch wenn du deinen Eintrag berichtigst oder löschst.',
  zkButton: 'Meinen Nachweis erstellen',
  zkIssued:
    'Hier ist er, gültig bis zum {date}. Füge ihn mit {command} hinzu, lösche die Datei und nutze dann /present in einer Community.',
  zkUnavailable:
    'Diese Art von Nachweis kann ich hier nicht erstellen. Für einen Alterspass nutze /credential ohne diese Option.',
  proofOrPass: 'Diese Community nimmt auch einen privaten Altersbeweis aus deiner Wallet an.',
  walletButton: 'In der Wallet öffnen',
  walletByHand:
    'Der Button öffnet deine Wallet ohne diesen Inhalt. Wähle dort **Scannen oder hinzufügen** und gib ihr den Text oder die Datei.',
  walletAt: 'Die Wallet findest du unter {address}.',
  walletWhich:
    'Gemeint ist die Wallet von ofage: Frag den Betreiber dieses Bots nach ihrer Webseite oder installiere ofage auf einem Computer und starte „ofage wallet“.',
};
