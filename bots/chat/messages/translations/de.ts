import type { Translation } from '../say.js';
import { deCredentials } from './de-credentials.js';

/** German, with "du". Model-translated. */
export const de: Translation = {
  verbatim: '{text}',
  yes: 'Ja',
  no: 'Nein',
  gateLabel: '{age}+ · {name}',
  cancelButton: 'Abbrechen',
  cancelled: 'Abgebrochen. Es hat sich nichts geändert. /help zeigt, was ich sonst kann.',
  apology:
    'Entschuldige, bei mir ist etwas schiefgegangen. Versuch es gleich noch einmal. Wenn es wieder passiert, gib einem Admin diese Kennung: {reference}',
  platformBusy: 'Ich muss gerade kurz langsamer machen. Bitte versuch es in einer Minute noch einmal.',
  unknownCommand: 'Diesen Befehl kenne ich nicht. /help zeigt, was ich kann.',
  buttonGone: 'Dieser Button funktioniert nicht mehr. Fang bitte neu an oder sieh dir /help an.',
  notYours:
    'Das ist für jemand anderen gedacht. Für deine eigene Altersprüfung nutze /verify in der Community.',
  noDocuments:
    'Bitte schick keine Dokumente oder Fotos. Ich brauche sie nicht und habe diese Datei nicht geöffnet.',
  onlyInCommunity: 'Bitte nutze diesen Befehl auf dem Server oder in der Gruppe, um die es geht.',
  needManage:
    'Nur für Admins. Nötig sind „Server verwalten“ und „Rollen verwalten“ auf Discord oder die Rechte zum Einladen und Sperren auf Telegram. Für deine Altersprüfung nutze /verify.',
  needModerate:
    'Nur für die Moderation. Nötig ist „Rollen verwalten“ auf Discord oder das Recht zum Sperren auf Telegram. Für deine Altersprüfung nutze /verify.',
  optionChoices: 'Wähle für „{name}“ bitte eine dieser Möglichkeiten: {choices}.',
  optionRange: 'Gib für „{name}“ bitte eine ganze Zahl von {min} bis {max} an. Beispiele zeigt /help.',
  optionText: 'Gib für „{name}“ bitte höchstens {max} Zeichen an. Beispiele zeigt /help.',
  optionAccount:
    'Welches Mitglied? Antworte mit diesem Befehl auf eine Nachricht der Person oder gib ihre numerische ID an.',
  optionUnknown: 'Die Option "{name}" kenne ich nicht. Dieser Befehl nimmt: {choices}.',
  helpCommand: 'Was dieser Bot macht und wie du ihn nutzt',
  assuranceSelf: 'deine eigene Angabe',
  assuranceReviewed: 'eine Bestätigung durch eine Prüfperson oder eine Mitgliederliste',
  assuranceVerified: 'eine Bestätigung durch einen Identitätsdienst',

  continuePrivately: 'Machen wir das privat, damit es sonst niemand sieht.',
  continueButton: 'Privat weitermachen',

  privacyCommand: 'Was dieser Bot über dich speichert',
  policyButton: 'Datenschutzerklärung',

  tokenOption: 'Der lange Code, den du bekommen hast',
  tokenDamaged: 'Ich konnte den Code nicht lesen. Kopiere ihn bitte vollständig und versuch es noch einmal.',
  tokenExpired: 'Der Code ist abgelaufen. Fang bitte mit einer neuen Anfrage an.',
  tokenRefused: 'Diesen Code kann ich nicht annehmen ({code}). Fang bitte mit einer neuen Anfrage an.',

  consumerHelp:
    'Ich prüfe das Alter für Communitys, ohne je ein Geburtsdatum oder einen Ausweis zu sehen.\n\n/verify startet oder erneuert deine Prüfung.\n/privacy zeigt, was ich über dich speichere, und kann es löschen.',
  verifyCommand: 'Bestätige dein Alter, ohne dein Geburtsdatum zu zeigen',
  verifyButton: 'Mein Alter bestätigen',
  installButton: 'Alters-Bot hinzufügen',

  panelTitle: '**{role} ist für Mitglieder ab {age} Jahren.**',
  panelShares:
    'Wenn du den Button drückst, gehen deine Konto-ID, deine Sprache und der Name dieser Community an **{provider}**, einen Dienst zur Altersprüfung. Er zeigt dir privat ein Ja oder Nein und gibt es nur weiter, wenn du zustimmst. Niemand hier sieht dein Geburtsdatum oder einen Ausweis.',
  panelSharesDiscreet:
    'Mit dem Button bekommt **{provider}**, ein Dienst zur Altersprüfung, deine Konto-ID und deine Sprache, aber nicht den Namen dieser Community. Er zeigt dir privat ein Ja oder Nein und gibt es nur weiter, wenn du zustimmst. Niemand hier sieht deinen Geburtstag oder einen Ausweis.',
  panelDeadline:
    'Neue Mitglieder haben dafür {time} Zeit. Danach werden sie entfernt und können wiederkommen.',
  panelClosed: 'Diese Altersprüfung ist ausgeschaltet. Frag die Moderation, wie du Zugang bekommst.',
  adminNote: 'Von den Admins: {note}',
  askMember:
    '{member}, die Moderation bittet dich zu bestätigen, dass du mindestens {age} bist. Nur du kannst diesen Button nutzen.',
  askBy: 'Bitte erledige das bis {date}.',
  noticeAge: '**Schon Mitglied? Bitte bestätige bis {date}, dass du mindestens {age} bist.**',
  noticeCredential: '**Schon Mitglied? Bitte zeige bis {date} diesen Nachweis: {type}.**',
  untilThenRole:
    'Danach ist {role} nur noch für Verifizierte. Niemand wird entfernt, und du kannst es später nachholen.',
  untilThenChat:
    'Danach können hier nur Verifizierte schreiben. Niemand wird entfernt, und du kannst es später nachholen.',
  noticeCancelled: 'Die Admins haben diese Frist aufgehoben. Du musst nichts tun.',

  promptOutside:
    'Danke für deine Beitrittsanfrage bei **{community}**! Die Community ist für Personen ab {age} Jahren.',
  promptInside:
    'Willkommen bei **{community}**, {member}! Neue Mitglieder werden hier gebeten zu bestätigen, dass sie mindestens {age} sind.',
  promptMuted:
    'Willkommen! Wenn du neu hier bist, kannst du schreiben, sobald du bestätigt hast, dass du mindestens {age} bist.',
  promptUnchecked:
    'Du kannst hier nicht mehr schreiben? Mitglieder müssen sich jetzt verifizieren. Drück den Knopf, dann geht es wieder.',
  promptMutedCredential:
    'Willkommen! Wenn du neu hier bist, kannst du schreiben, sobald du diesen Nachweis gezeigt hast: {type}.',
  startOverButton: 'Nichts da? Hier starten',
  promptProvider:
    'Der Button öffnet einen privaten Chat mit **{provider}**, einem Dienst zur Altersprüfung, der deine Konto-ID, deine Sprache und den Namen der Community bekommt. Er zeigt dir ein Ja oder Nein und gibt es nur weiter, wenn du zustimmst. Niemand in der Community sieht dein Geburtsdatum oder einen Ausweis.',
  promptDeadline:
    'Du hast {time} Zeit. Danach wirst du entfernt, kannst aber wiederkommen und es erneut versuchen.',
  promptCarried: 'Wenn du weg warst und wiedergekommen bist, zählt die schon verbrauchte Zeit mit.',
  promptApproved: 'Hat dich ein Admin über eine Beitrittsanfrage hereingelassen, gilt deren Frist weiter.',
  promptLapses: 'Deine Anfrage bleibt {time} lang offen. Danach kannst du erneut anfragen.',
  moreTimeButton: 'Ich brauche mehr Zeit',
  moreTimeGiven: 'Kein Problem. Du hast jetzt Zeit bis {date}. Nutze /verify, wenn du so weit bist.',
  moreTimeUsed:
    'Du hast deine Verlängerung schon bekommen und hast Zeit bis {date}. Danach kannst du wieder beitreten.',
  moreTimeNone: 'Für dich läuft hier keine Frist. Nutze /verify, wann du möchtest.',

  whichGate: 'Wofür möchtest du dein Alter bestätigen?',
  whichProvider:
    'Welchen Dienst zur Altersprüfung möchtest du nutzen? Ich wende mich nur an den, den du wählst.',
  noGateHere: 'Hier gibt es keine Altersprüfung. Admins können mit /gate setup eine einrichten.',
  noGateInPrivate:
    'Bei mir wartet keine Altersprüfung auf dich. Stell eine Beitrittsanfrage bei der Community oder nutze dort /verify.',
  gateClosed: 'Diese Altersprüfung wurde abgeschaltet. Versuch es mit /verify oder frag die Moderation.',
  noProvider:
    'Für diese Altersprüfung gibt es gerade keinen Dienst. Bitte einen Admin, sich /gate status anzusehen.',

  checkSent:
    'Ich habe den Bot von **{provider}** gebeten, dir zu schreiben. Öffne seine Direktnachricht, um weiterzumachen.',
  checkNoDm:
    'Keine Nachricht? Mit /consent siehst du dasselbe hier. Wenn dir der Befehl fehlt, füge zuerst unten den Bot hinzu.',
  checkCode:
    'Dein Code ist **{code}**. **{provider}** erfährt nicht, welche Community fragt. Teile also nur, wenn die Frage diesen Code zeigt.',
  checkPressAgain:
    'Keine Nachricht? Füge unten den Alters-Bot hinzu, erlaube Direktnachrichten und drücke noch einmal.',
  checkInDm:
    'Du kannst /consent in einer Direktnachricht mit dem Alters-Bot nutzen. Wenn dir der Befehl fehlt, füge zuerst unten den Bot hinzu.',
  checkNotHere: 'Hier würde er diesen Server sehen.',
  realBot: 'Vertraue nur diesem Bot von {provider}: {bot}',
  checkDelayed:
    'Ich erreiche **{provider}** gerade nicht, versuche es aber weiter. Wenn in ein paar Minuten keine Nachricht da ist, nutze /verify noch einmal.',
  checkElsewhere:
    '**{provider}** hat auf dieser Plattform keinen Bot. Wenn du ein Konto auf der anderen verknüpft hast, nutze dort /consent. Sonst frag bitte einen Admin.',
  checkTooManyAges:
    'Zum Schutz deines Geburtsdatums antwortet **{provider}** einer Community in 30 Tagen zu höchstens drei verschiedenen Altersgrenzen. Versuch es bitte später wieder.',
  checkTooFast:
    'Das sind viele Anfragen für **{provider}**. Warte bitte ein paar Minuten und versuch es dann erneut.',
  checkQueued:
    'Gerade verifizieren sich viele, daher stehst du bei **{provider}** in der Warteschlange. Deine Frist läuft so lange nicht. Ich sage dir Bescheid, oder nutze später /verify.',
  checkRefused:
    '**{provider}** hat meine Anfrage nicht angenommen. Das liegt nicht an dir. Sag bitte einem Admin Bescheid, damit sich das Team hinter dem Bot darum kümmern kann.',

  alreadyAdmitted:
    'Dein Alter ist schon bestätigt, du musst also nichts mehr teilen. Ich sorge dafür, dass du Zugang hast.',
  admittedUntil: 'Das gilt bis zum {date}. Ich erinnere dich vorher.',
  joinWith: 'Hier kannst du beitreten: {link}',
  newsAdmitted: 'Dein Alter ist für **{community}** bestätigt. Willkommen!',
  newsVerified: 'Du bist für **{community}** verifiziert.',
  newsTooManyChats:
    'Du bist für **{community}** verifiziert, aber Telegram lässt dich nicht beitreten, weil du in zu vielen Gruppen und Kanälen bist. Verlasse eine davon und frage dann erneut an.',
  newsApproving: 'Du bist für **{community}** verifiziert. Ich nehme jetzt deine Beitrittsanfrage an.',
  newsQueued:
    'Du bist für **{community}** verifiziert und in der Warteschlange: Ich kann nur wenige auf einmal hereinlassen. Du musst nichts tun. Ich sage dir Bescheid, wenn du drin bist.',
  newsAfterScreening:
    'Du bist für **{community}** verifiziert. Akzeptiere die Regeln des Servers, dann lasse ich dich herein.',
  newsRefused:
    'Du bist für **{community}** verifiziert, aber ich durfte dich nicht hereinlassen. Ich habe die Admins informiert und versuche es weiter. Wenn heute nichts passiert, frag die Moderation.',
  newsGrantDelayed:
    'Dein Alter ist für **{community}** bestätigt, aber wegen einer Einstellung dort kann ich dich nicht hereinlassen. Ich habe die Admins informiert. Du musst nichts tun: Ich lasse dich herein, sobald das behoben ist.',
  newsNo:
    'Danke für deine Antwort. Ich kann dich noch nicht in den altersbeschränkten Bereich von **{community}** lassen. Der Moderation wird der Grund nicht mitgeteilt. Nutze /verify wieder, wenn du alt genug bist.',
  newsTermsChanged:
    '**{community}** hat die Altersprüfung geändert, während du geantwortet hast. Bitte bestätige dein Alter noch einmal.',
  newsExpired:
    'Deine Bestätigung für **{community}** ist abgelaufen. Lass dich erneut prüfen, um wieder Zugang zu bekommen.',
  newsRaised: '**{community}** verlangt jetzt mehr. Lass dich erneut prüfen, um wieder Zugang zu bekommen.',
  newsProviderDropped:
    '**{community}** akzeptiert den Altersdienst, den du genutzt hast, nicht mehr. Verifiziere dich erneut, um wieder hineinzukommen.',
  newsCardReady:
    'Du bist jetzt mit der Prüfung für **{community}** dran. Drück den Knopf, um weiterzumachen.',
  newsWithdrawn:
    'Deine Antwort für **{community}** wurde zurückgenommen, daher ist dein Zugang beendet. Du kannst dein Alter erneut bestätigen.',
  newsRevoked:
    'Die Moderation von **{community}** hat dir den Zugang entzogen. Wende dich an sie, wenn du das für einen Fehler hältst.',
  newsTurnedAway:
    'Die Zeit für deine Bestätigung bei **{community}** ist abgelaufen. Du kannst gern wieder beitreten und es noch einmal versuchen.',
  newsRequestClosed:
    '**{community}** hat die Altersprüfung abgeschaltet, deshalb habe ich deine Anfrage geschlossen. Bitte die Admins um einen neuen Link.',
  reminder:
    'Deine Bestätigung für **{community}** läuft am {date} ab. Erneuere sie jetzt, um deinen Zugang zu behalten.',
  answerLost:
    'Der Altersdienst musste auf eine Sicherung zurückgreifen und hat deine Antwort verloren. Du hast nichts falsch gemacht. Bitte teile sie noch einmal.',
  remindersHow: 'Damit dich die Erinnerung sicher erreicht, drück einmal auf den Knopf.',
  remindButton: 'Privat erinnern',
  remindersOn:
    'Erledigt. Ich schreibe dir hier, bevor eine Verifizierung abläuft. /privacy zeigt, was ich über dich speichere.',
  reminderNotice:
    'Bei einigen Mitgliedern läuft die Bestätigung bald ab, und ich konnte ihnen nicht schreiben. Drück den Button, um privat nach deiner zu sehen.',

  privacyIntro:
    'Dein Geburtsdatum bekomme ich nie. Ich speichere deine Konto-ID, deine Sprache, die Anfragen zu dir und das Ja oder Nein, das du geteilt hast. Die Moderation sieht nur gewährte und entzogene Zugänge.',
  privacyNothing: 'Ich speichere nichts, was dich benennt. /verify startet eine Altersprüfung.',
  privacyErasing:
    'Die Löschung läuft noch. Ich behalte deine Konto-ID nur, bis dein Zugang oder deine Frist beendet ist, höchstens aber 31 Tage. Mit /privacy kannst du später nachsehen.',
  privacyAdmitted: '**{community}**: Zugang bis zum {date}.',
  privacyNotAdmitted: '**{community}**: kein Zugang.',
  privacyRevoked:
    'Die Moderation hat dir den Zugang entzogen. Das Löschen hebt das nicht auf: Ich behalte einen codierten Vermerk, der nicht zeigt, wer du bist.',
  privacyErase:
    'Die Einzelheiten stehen in der Datei. Das Löschen beendet deine Zugänge. Dadurch kannst du eine Rolle verlieren oder aus einer Gruppe entfernt werden. Die Einträge im Protokoll bleiben, führen aber nicht mehr zu dir.',
  eraseButton: 'Meine Daten löschen',
  erased:
    'Gelöscht. Der letzte Rest verschwindet, sobald ich deinen Zugang beendet habe. Du kannst /verify jederzeit wieder nutzen.',

  legacyRequest:
    'Kopiere diese Anfrage in die App von **{provider}**:\n{token}\nDort bekommst du eine Antwort zum Kopieren. Schick sie mir innerhalb von 24 Stunden als private Nachricht.',
  legacyTaken: 'Danke, ich habe deine Antwort geprüft. Das Ergebnis sage ich dir gleich.',
  legacyLater:
    'Ich kann das gerade nicht prüfen. Es ist nichts verloren: Schick es bitte in ein paar Minuten noch einmal.',

  adminPointer: 'Für Admins: Nutze /help in deiner Community, um deine Befehle zu sehen.',

  providerHelp:
    'Ich sage Communitys „ja, alt genug“ oder „nein“, und nur, wenn du zustimmst. Dein Geburtsdatum sehen sie nie.\n\n/consent zeigt eine Frage, die auf dich wartet.\n/enroll nimmt dein Geburtsdatum auf.\n/review bittet eine Person, dein Alter zu bestätigen.\n/link verknüpft deine Konten bei Discord und Telegram.\n/mydata zeigt, was ich speichere, und /forget löscht es.',
  consentCommand: 'Sieh dir die Altersfrage an, die auf dich wartet',
  enrollCommand: 'Gib dein Geburtsdatum privat an',
  dateOption: 'Dein Geburtsdatum, zum Beispiel 12. April 1998',
  reviewCommand: 'Bitte eine Prüfperson, dein Alter zu bestätigen',

  cardQuestion: '**{community}** fragt: Bist du mindestens {age} Jahre alt?',
  cardAskedBy: 'Gesendet von {consumer}, zu deinem Konto bei {platform}.',
  cardDiscreet:
    'Diese Community nennt mir ihren Namen nicht. Mach nur weiter, wenn ihr Bot dir gerade denselben Code gezeigt hat.',
  cardAnswer: 'Deine Antwort: **{answer}**',
  cardShared: '**Wenn du teilst, bekommt die Gegenseite:** diese Antwort und ihre Grundlage ({assurance}).',
  cardNotShared: '**Sie bekommt nie:** dein Geburtsdatum, dein genaues Alter oder Dokumente.',
  cardLasts:
    'Die Community kann sich {days} lang darauf verlassen. Mit /mydata kannst du die Antwort zurücknehmen.',
  cardWarnNo:
    '**Bevor du teilst:** Mit einem Nein kommst du nicht hinein. Die Moderation kann es nicht sehen, wohl aber, wer den Bot der Community betreibt. Wenn du nicht teilst, erfährt dort niemand etwas.',
  cardChanged:
    'Deine Daten haben sich seit dieser Nachricht geändert, daher habe ich nichts geteilt. So sieht es jetzt aus.',
  cardOthers: 'Es warten noch weitere Fragen. Ihre Buttons findest du unten.',
  cardNoRecord: 'Ich kenne dein Alter noch nicht.',
  cardNoRecordNeeds: 'Ich kenne dein Alter noch nicht, und die Community verlangt {needed}.',
  cardNeedsMore:
    'Die Community verlangt mehr, als ich für dieses Konto habe.\nSie verlangt: {needed}.\nIch habe: {actual}.',
  cardCannotTell: 'Aus meinen Daten geht nicht hervor, ob du so alt bist.',
  cardAskAgain:
    'Dein Alter ist bestätigt, aber diese Frage ist älter. Nutze in der Community noch einmal /verify, dann kannst du ein Ja teilen.',
  cardWouldBeNo: 'Nach meinen Daten wäre die Antwort Nein. Es wurde nichts geteilt.',
  waysBelow: 'Wähle unten einen Weg. Du musst mir kein Dokument schicken.',
  waysNone:
    'Dafür kann ich hier keinen Weg anbieten. Frag bitte die Moderation der Community, wie du dein Alter bestätigen lassen kannst.',
  shareButton: 'Teilen',
  declineButton: 'Nicht teilen',
  sharedYes: 'Geteilt. Geh zurück zu **{community}**: Du bekommst gleich Zugang.',
  sharedNo:
    'Geteilt. **{community}** lässt dich vorerst nicht hinein. Du kannst es erneut versuchen, wenn du alt genug bist.',
  declined:
    'Es wurde nichts geteilt, und niemandem wird deine Entscheidung mitgeteilt. Wenn du es dir anders überlegst, nutze /verify in der Community.',
  alreadyShared: 'Diese Frage hast du schon beantwortet. /mydata zeigt, was du geteilt hast.',
  requestGone:
    'Diese Frage ist nicht mehr offen, daher habe ich nichts geteilt. Für eine neue nutze /verify bei dem Bot, der gefragt hat.',
  nothingWaiting:
    'Es wartet keine Frage auf dich. Drück in einer Community **Mein Alter bestätigen** oder schick ihrem Bot /verify.',
  nowVerify: 'Drück jetzt in einer Community **Mein Alter bestätigen** oder nutze dort /verify.',

  enterDateButton: 'Mein Geburtsdatum eingeben',
  dateLabel: 'Dein Geburtsdatum',
  datePrompt: 'Schick mir dein Geburtsdatum, zum Beispiel 12. April 1998.',
  retypeButton: 'Neu eingeben',
  confirmDateButton: 'Ja, das stimmt',
  enrollIntro:
    'Ich speichere dein Geburtsdatum verschlüsselt. Communitys bekommen immer nur ein Ja oder Nein und dessen Grundlage. Wähle unten einen Weg.',
  enrollConfirm: 'Bist du am **{date}** geboren?',
  enrollWhich: 'Das kann mehr als ein Datum sein. Welches ist dein Geburtsdatum?',
  enrollFinal: 'Bitte prüfe es. Nach dem Bestätigen kannst du es nicht mehr selbst ändern.',
  enrollSaved: 'Gespeichert, danke.',
  enrollStale: 'Diese Nachricht ist veraltet, daher habe ich nichts gespeichert. Fang mit /enroll neu an.',
  enrollAlready:
    'Ich habe dein Alter schon, und du kannst es nicht selbst ändern. /mydata zeigt es. Wenn es falsch ist, muss dein Alter auf anderem Weg bestätigt werden.',
  enrollNoSecondTry:
    'Dieses Konto hat schon einmal ein Datum angegeben, daher reicht deine Angabe für ein weiteres nicht. Dein Alter muss auf anderem Weg bestätigt werden.',
  enrollOff:
    'Hier reicht deine eigene Angabe für dein Geburtsdatum nicht. Dein Alter muss auf anderem Weg bestätigt werden.',
  enrollTooYoung:
    'Danke für deine Ehrlichkeit. Ich kann niemandem unter 13 helfen. Deshalb habe ich dein Geburtsdatum nicht gespeichert, und niemand wurde informiert. Wenn es ein Versehen war, nutze /review.',
  enrollOutweighed:
    'Ich habe das gespeichert, aber es zählt nicht, weil eine andere Prüfung für dieses Konto ein geringeres Alter ergab. War das ein Irrtum, nutze /review.',
  enrollHeldBack:
    'Eine frühere Prüfung ergab für dieses Konto ein geringeres Alter, daher habe ich nichts gespeichert. War das ein Irrtum, nutze /review und versuche es danach noch einmal.',
  dateUnreadable: 'Das konnte ich nicht als Datum lesen.',
  dateIncomplete: 'Ich brauche Tag, Monat und Jahr.',
  dateImpossible: 'Diesen Tag gibt es im Kalender nicht.',
  dateInFuture: 'Dieses Datum liegt in der Zukunft.',
  dateTooOld: 'Dieses Datum liegt mehr als 120 Jahre zurück.',
  dateExample: 'Schreib es bitte so: 12. April 1998 oder 1998-04-12.',

  reviewButton: 'Mein Alter prüfen lassen',
  askReviewButton: 'Prüfung anfragen',
  reviewIntro:
    'Eine Prüfperson kann dein Alter bestätigen, und zwar so, wie es deine Community vereinbart hat. Wenn du eine Prüfung anfragst, können die Prüfpersonen dein Konto sehen und jedes Geburtsdatum, das ich von dir habe. Bitte schick mir keine Dokumente.',
  reviewNobody:
    'Dieser Dienst hat noch keine Prüfpersonen. Frag bitte die Moderation der Community, wie du dein Alter bestätigen lassen kannst.',
  reviewAsked:
    'Dein Prüfcode ist {code}. Die Prüfenden sehen deine Anfrage 7 Tage lang, und du kannst ihnen den Code auch selbst geben. Danach schreibe ich dir, oder du nutzt /consent.',
  reviewers: 'Prüfpersonen: {names}',
  reviewDeadline:
    'Hat dir eine Community eine Frist gesetzt, drück dort **Ich brauche mehr Zeit**. Läuft sie trotzdem ab, tritt nach der Prüfung wieder bei.',
  cancelReviewButton: 'Anfrage zurückziehen',
  reviewCancelled: 'Deine Anfrage ist zurückgezogen. Mit /review kannst du erneut fragen.',
  reviewLapsed:
    'Leider hat in 7 Tagen niemand dein Alter geprüft. Frag mit /review erneut, und sag der Moderation, dass du wartest.',
  reviewUnreached:
    'Du warst für die Prüfung nicht erreichbar, daher ist deine Anfrage geschlossen. Erlaube Nachrichten und frag mit /review erneut.',
  reviewUnconfirmed:
    'Dein Alter ließ sich nicht bestätigen, daher wurde nichts eingetragen. Frag die Moderation, was sie akzeptiert, und nutze /review erneut, oder sieh mit /enroll andere Wege.',
  notReviewer:
    'Das können nur Prüfpersonen. Um dein eigenes Alter bestätigen zu lassen, nutze /review ohne Zusatz.',
  reviewedNotice: 'Eine Prüfperson hat dein Alter eingetragen. /mydata zeigt, was ich jetzt speichere.',
  reviewedLate:
    'Hat dich eine Community inzwischen entfernt, tritt ihr zuerst wieder bei. Deine Prüfung gilt weiter.',
  verifiedNotice: 'Dein Identitätsdienst hat dein Alter bestätigt. /mydata zeigt, was ich jetzt speichere.',

  linkCommand: 'Verknüpfe deine Konten bei Discord und Telegram',
  linkCodeOption: 'Der Code, den du auf der anderen Plattform bekommen hast',
  linkCode:
    'Schick mir das innerhalb von 10 Minuten von deinem Konto auf der anderen Plattform:\n{command}\nKomm dann zum Bestätigen hierher zurück. Wenn ich dir nicht schreiben kann, nutze /link noch einmal. Gib den Code niemandem.',
  linkUnknownCode:
    'Der Code ist falsch, schon benutzt oder abgelaufen. Einen neuen bekommst du mit /link auf deinem anderen Konto.',
  linkQuestion:
    'Dieses Konto mit dem {platform}-Konto **{name}** ({account}) verknüpfen? Tu das nur, wenn beide dir gehören: Jedes kann dann für das andere antworten.',
  linkReplaces: 'Das ersetzt {account} und nimmt die Antworten zurück, die für dieses Konto geteilt wurden.',
  linkButton: 'Verknüpfen',
  linkNowOther:
    'Danke. Bestätige jetzt in deinem {platform}-Konto. Wenn dort keine Nachricht ist, nutze dort noch einmal /link.',
  linkDone: 'Deine Konten sind verknüpft. /consent zeigt auf jedem die Fragen für beide.',
  linkOwnWord:
    'Auf dem hinzugefügten Konto gilt dein Alter als deine eigene Angabe, bis es dort geprüft ist. Nutze /review auf diesem Konto.',
  linkSamePlatform:
    'Verknüpft werden ein Discord-Konto und ein Telegram-Konto. Gib den Code auf der anderen Plattform ein.',
  linkAlready: 'Diese Konten sind schon verknüpft. /mydata zeigt sie.',
  linkNoRecord:
    'Ich habe noch für keines der Konten ein Alter. Nutze zuerst /enroll oder /review auf einem davon.',
  linkHasOwn:
    'Jedes dieser Konten hat oder hatte einen eigenen Eintrag, daher lassen sie sich nicht verknüpfen. Du kannst auf jedem /review nutzen.',
  linkCoolingOff: 'Du hast vor Kurzem ein Konto verknüpft. Ersetzen kannst du es ab dem {date}.',

  mydataCommand: 'Gespeicherte Daten ansehen und exportieren oder eine Antwort zurücknehmen',
  forgetCommand: 'Lösche deinen Eintrag',
  providerPrivacy:
    'Ich werde von **{provider}** betrieben. Ich speichere deine Konto-ID, deine Sprache, dein Geburtsdatum (verschlüsselt) und welche Communitys nach dir gefragt haben. Ich behalte keinen Namen und kein Dokument. Eine Community bekommt nur ein Ja oder Nein und dessen Grundlage, nachdem du „Teilen“ gedrückt hast.\n\n/mydata zeigt und exportiert alles, und /forget löscht es.',
  mydataAccounts: '**Deine Konten:** {accounts}',
  mydataBorn: '**Geburtsdatum:** {date} (Grundlage: {assurance})',
  mydataBound: '**Geboren spätestens am:** {date} (Grundlage: {assurance})',
  mydataAfter: '**Geboren nach dem:** {date} ({assurance})',
  mydataNoRecord: 'Ich habe kein Geburtsdatum von dir. Mit /enroll oder /review kannst du eines hinzufügen.',
  mydataUnused:
    'Ich habe eine Prüfung gespeichert, die ich nicht mehr anerkenne. Sie steht im Export, und /enroll zeigt andere Wege.',
  mydataNoAnswers: 'Bei mir ist keine Antwort gespeichert, die du geteilt hast.',
  mydataAnswers: '**Antworten, die du geteilt hast**',
  mydataAnswer: '{date}: {answer} auf „mindestens {age}?“ für **{community}** ({consumer})',
  mydataWithdrawn: '{entry}, zurückgenommen',
  mydataNext:
    'Wenn du ein Ja zurücknimmst, endet der Zugang, den es dir gegeben hat. /forget löscht deinen Eintrag.',
  withdrawButton: 'Zurücknehmen: {community}',
  exportButton: 'Exportieren',
  olderButton: 'Ältere Antworten',
  mydataExported:
    'Das ist alles, was ich über dich speichere. Dein Geburtsdatum steht darin, also behalte es für dich.',
  withdrawn:
    'Zurückgenommen. **{community}** erfährt den Grund nicht, und jeder Zugang durch diese Antwort endet. Du kannst dein Alter dort jederzeit erneut bestätigen.',
  withdrawnAlready: 'Diese Antwort wurde schon zurückgenommen. /mydata zeigt die übrigen.',
  forgetIntro:
    'Das nimmt die Antworten zurück, die du geteilt hast. Du verlierst also den Zugang, den sie dir gegeben haben. Alterspässe und eingefügte Antworten lassen sich nicht zurücknehmen. Dann werden dein Geburtsdatum und dein Verlauf gelöscht, für dieses und jedes verknüpfte Konto.',
  forgetRemains:
    'Ich behalte {days} lang nur codierte Vermerke ohne Namen, Konto oder Datum. Sie verhindern, dass eine Mitgliederliste dich wieder hinzufügt und dass deine Identität für ein anderes Konto genutzt wird. Sie bedeuten auch: **Deine eigene Angabe reicht für ein Datum nicht mehr.** Wenn du zurückkommst, muss eine Prüfperson oder ein Identitätsdienst dein Alter bestätigen.',
  forgetNumbers:
    'Außerdem behalte ich die Nummer jeder Antwort, die ich zurücknehme, ohne dein Konto, damit sie zurückgenommen bleibt.',
  forgetChild:
    'Wurde je festgestellt, dass du unter 13 bist, bleibt ein codierter Vermerk darüber 18 Jahre lang.',
  erasedInBackups:
    'Gelöschte Daten bleiben etwa {days} lang in meinen täglichen Sicherungen, bei einem Ausfall auch länger.',
  erasedInCopies:
    'Wenn die Person, die mich betreibt, eigene Sicherungen aufbewahrt, bleiben gelöschte Daten darin, bis sie diese löscht.',
  forgetButton: 'Meinen Eintrag löschen',
  forgotten:
    'Dein Eintrag ist gelöscht. Um zu löschen, was eine Community speichert, nutze /privacy bei ihrem Bot.',

  identifyButton: '{service} nutzen',
  signInOffer:
    'Melde dich mit **{service}** an, um dein Alter zu bestätigen. Ich behalte nur dein Geburtsdatum oder Alter: keinen Namen und kein Dokument. Der Link gilt einmal und 15 Minuten lang. Bitte gib ihn nicht weiter.',
  signInButton: 'Anmelden',
  pageTitle: 'Bestätige dein Alter',
  pageVouchFor: 'Damit wird das Alter für das {platform}-Konto **{name}** ({account}) bestätigt.',
  pageOnlyYours:
    'Mach nur weiter, wenn das dein Konto ist. Hat dich jemand hierher geschickt, schließ die Seite.',
  pageContinue: 'Weiter zu {service}',
  pageDone:
    'Danke, dein Alter ist bestätigt. Schließ diese Seite und geh zurück zum Chat. Wenn dort keine Nachricht ist, nutze /consent.',
  pageStale:
    'Diese Seite ist schon benutzt, abgelaufen oder wurde in einem anderen Browser begonnen. Öffne den neuesten Link im Chat oder hol dir dort mit /enroll einen neuen.',
  pageFailed:
    'Die Anmeldung hat nicht geklappt, und es wurde nichts gespeichert. Versuch es mit /enroll im Chat noch einmal.',
  pageNoAge:
    'Der Dienst hat nicht bestätigt, dass du alt genug bist. Ist das ein Irrtum, nutze /review im Chat.',
  pageIdentityUsed:
    'Dieser Ausweis bestätigt schon ein anderes Konto. Nutzt du es noch, verwende für dieses hier /review. Hast du es verloren, nenne dessen Namen oder ID der Person, die diesen Bot betreibt, und bitte um Freigabe. Die Admins der Community wissen, wer das ist.',
  ageAppButton: 'Meine EU-Alters-App nutzen',
  ageAppOffer:
    'Deine EU-Alters-App sagt mir nur, ob du mindestens {age} bist. Öffne den Link auf dem Handy mit der App. Er gilt einmal, 15 Minuten lang. Bitte gib ihn nicht weiter.',
  goOnButton: 'Weiter',
  ageAppAsks:
    'Deine App wird nur eines gefragt: **Bist du mindestens {age}?** Sie sendet weder Namen noch Geburtsdatum.',
  ageAppOpenButton: 'Meine Alters-App öffnen',
  ageAppBrowserButton: 'Über diesen Browser fragen',
  ageAppBrowserFailed:
    'Der Browser hat keine Antwort bekommen. Versuch es noch einmal oder öffne die App auf deinem Handy.',
  ageAppNoApp:
    'Öffnet sich nichts, hat dieses Gerät keine EU-Alters-App. Mit /enroll im Chat siehst du die anderen Wege.',
  ageAppNotice: 'Deine Alters-App hat dein Alter bestätigt. /mydata zeigt, was ich jetzt speichere.',
  ageAppYounger:
    'Laut deiner App bist du noch nicht so alt. Ich habe das vermerkt, und keine Community erfährt es. Hattest du inzwischen Geburtstag, erneuere den Nachweis in der App und nutze /enroll im Chat.',
  pageUnreadable:
    'Ich konnte die Antwort deiner App nicht prüfen, also wurde nichts gespeichert. Mit /enroll im Chat versuchst du es erneut oder wählst einen anderen Weg.',
  pageExpired:
    'Der Nachweis in deiner App ist nicht aktuell, also wurde nichts gespeichert. Erneuere ihn in der App und nutze dann /enroll im Chat.',
  pageUntrusted:
    'Diese App wird hier nicht akzeptiert, also wurde nichts gespeichert. Wähle mit /enroll im Chat einen anderen Weg.',
  ageAppNoAnswer:
    'Deine App hat zu diesem Alter nicht geantwortet, also wurde nichts gespeichert. Mit /enroll im Chat versuchst du es erneut oder wählst einen anderen Weg.',
  pageUnavailable:
    'Das kann ich gerade leider nicht prüfen, also wurde nichts gespeichert. Mit /enroll im Chat versuchst du es später oder wählst einen anderen Weg.',
  pageClock:
    'Eine Uhr geht falsch, wohl meine, also wurde nichts gespeichert. Das liegt nicht an dir. Versuch es in ein paar Minuten mit /enroll im Chat erneut und sag den Admins der Community Bescheid, wenn es so bleibt.',
  pageOneMore:
    'Das wurde in einem anderen Browser begonnen. Bestätige nur, wenn du es selbst und für dieses Konto begonnen hast.',
  pageConfirmButton: 'Ja, das ist mein Konto',
  startAgainButton: 'Neu beginnen',
  signInExplained:
    'Du meldest dich mit **{service}** an. Ich behalte nur dein Geburtsdatum oder Alter: keinen Namen und kein Dokument. Dein Ausweis kann nur für ein Konto genutzt werden.',
  ageAppAccepted: 'Hier funktionieren nur diese Apps:',
  ageAppEntry: '**{country}** – {apps}',
  ageAppBrowserWay:
    'Auch dieser Browser kann die App für dich fragen, selbst wenn sie auf einem anderen Handy ist.',
  passportButton: 'Reisepass oder Ausweis nutzen',
  passportOffer:
    'Die kostenlose Yivi-App liest den Chip in deinem Reisepass oder Ausweis und sagt mir, ob du mindestens {age} bist. Niemand hier sieht das Dokument. Der Link erklärt jeden Schritt und gilt 2 Stunden lang. Bitte gib ihn nicht weiter.',
  passportHigherAge:
    'Für {needed} hat Yivi keine Antwort, deshalb frage ich nach {age}. Bist du jünger, wähle mit /enroll im Chat einen anderen Weg.',
  passportOneAccount:
    'Hier kann ein Dokument **nur ein Konto** bestätigen, deshalb sendet mir die App auch seine Nummer und sein Land. Ich behalte davon nur einen codierten Vermerk.',
  passportNeedsTitle: 'Was du brauchst',
  passportNeeds:
    'Einen Reisepass oder Ausweis mit Chip oder einen niederländischen Führerschein, und ein Handy, das Chips lesen kann (NFC). Die meisten Handys, mit denen man kontaktlos zahlt, können das.',
  passportStepApp:
    'Hol dir die kostenlose Yivi-App unter {link}. Es gibt sie auf Deutsch, Englisch und Niederländisch.',
  passportStepAdd:
    'Füge in der App dein Dokument hinzu. Du wirst gebeten, es zu scannen und das Handy daranzuhalten.',
  passportStepBack: 'Komm zurück und drück **Weiter**. Lass dir Zeit: Der Link im Chat gilt 2 Stunden lang.',
  passportSeesTitle: 'Wer was sieht',
  passportSees:
    '**Der Server von Yivi** liest den Chip einmal, samt Foto.\n**Ich erfahre**, ob du mindestens {age} bist, die Art des Dokuments und die Woche, in der du es hinzugefügt hast. Ich bekomme weder Namen noch Foto oder Geburtsdatum.\n**Die Community** erfährt nichts, bis du im Chat auf Teilen drückst.',
  passportUnknownParty:
    'Die App wird warnen, dass sie den Fragenden nicht kennt. Das ist normal, solange sie **{host}** nennt.',
  passportOpen: 'Öffne die Yivi-App und beantworte ihre Frage. Danach bringt sie dich zurück.',
  passportOpenButton: 'Yivi-App öffnen',
  passportOtherLink: 'Nichts öffnet sich? Versuch diesen Link',
  passportOtherDevice: 'Die App ist auf einem anderen Handy',
  passportScan:
    'Öffne die Yivi-App auf deinem Handy und scanne damit diesen Code. Diese Seite geht von selbst weiter.',
  passportThisDevice: 'Die App ist auf diesem Gerät',
  passportNoApp:
    'Noch keine App? Hol sie dir unter {link}, füge dein Dokument hinzu und komm zurück. Diese Seite wartet.',
  passportPair: 'Deine App zeigt jetzt 4 Ziffern. Gib sie hier ein, damit ich weiß, dass es dein Handy ist.',
  passportPinLabel: 'Die Ziffern in deiner App',
  passportWrongPin: 'Das sind nicht die Ziffern, die ich gesendet habe. Bitte schau noch einmal nach.',
  passportPairingFailed:
    'Die Ziffern passten nicht, also wurde nichts gespeichert. Beginne neu und scanne den neuen Code.',
  passportInApp: 'Beantworte jetzt die Frage in der Yivi-App.',
  passportAnswered:
    'Deine App hat geantwortet. Mach auf der Seite fertig, die sie öffnet, und geh dann zurück zum Chat. Hat sie keine geöffnet, beginne neu.',
  passportNoAnswer:
    'Die App hat keine Antwort gesendet, also wurde nichts gespeichert. Fehlt darin noch dein Dokument, füge es zuerst hinzu. Beginne dann über den Link im Chat neu oder wähle dort mit /enroll einen anderen Weg.',
  passportOldApp:
    'Mit dieser Version der Yivi-App kann ich nicht sprechen. Aktualisiere sie und beginne neu.',
  passportNotice: 'Dein Dokument hat dein Alter bestätigt. /mydata zeigt, was ich jetzt speichere.',
  passportYounger:
    'Als du dein Dokument hinzugefügt hast, warst du noch nicht so alt. Ich habe das vermerkt, und keine Community erfährt es. Hattest du inzwischen Geburtstag, füge es der App erneut hinzu und nutze /enroll im Chat.',
  passportCannotTell:
    'Yivi konnte nur für ein höheres Alter antworten, als du brauchst, deshalb schadet dir das dort nicht. Vielleicht bist du alt genug: Wähle mit /enroll im Chat einen anderen Weg.',

  answerCommand: 'Beantworte eine Anfrage, die du aus einer Kyuix-App kopiert hast',
  answerHow:
    'Wenn dir eine App einen langen Anfragecode gegeben hat, nutze /answer mit dem Code dahinter. Für eine Frage aus einer Community nutze /consent.',
  pastedUnsigned:
    'Du hast diese Anfrage eingefügt, daher kann ich nicht prüfen, von wem sie wirklich stammt. Wer die Antwort von dir bekommt, kann sie nutzen, und du kannst sie nicht zurücknehmen.',
  pastedShared: '**Wenn du teilst, bekommt die Gegenseite:** nur diese Antwort.',
  pastedSigned:
    'Hier ist deine signierte Antwort. Kopiere sie vollständig und füge sie dort ein, wo du die Anfrage bekommen hast:\n{token}',
  pastedTooManyAges:
    'Zum Schutz deines Geburtsdatums beantworte ich eingefügte Anfragen in 30 Tagen zu höchstens drei verschiedenen Altersgrenzen. Versuch es mit dieser bitte später.',

  ...deCredentials,
};
