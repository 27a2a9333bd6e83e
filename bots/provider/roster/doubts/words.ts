import { either, whole } from '../vocabulary.js';

/** What lists say about their rows, in the languages of `vocabulary.ts`. Each word is a pattern. */

const among = (words: string): RegExp => new RegExp(`(?<!\\p{L})(?:${either(words)})(?!\\p{L})`, 'u');

const CHECKED = `approved? accepted verified confirmed checked valid(?:ated)? passed
  aprobad[oa] aceptad[oa] verificad[oa] confirmad[oa] comprobad[oa] v[aá]lid(?:ad)?[oa] aprovad[oa] aceit[oa] conferid[oa]
  genehmigt angenommen bestätigt geprüft verifiziert freigegeben gültig
  approuvée? acceptée? vérifiée? confirmée? validée? одобрен.? принят.? проверен.? подтверждён.?`;

/** A heading over the outcome of a check. */
export const OUTCOME =
  among(`${CHECKED} status state result outcome decision verdict approval verification check proof
  seen shown passport visto documento gesehen ausweis vue? pièce паспорт документ
  estado resultado decisión verificación situação decisão verificação ergebnis entscheidung .*prüfung .*status
  statut état résultat décision vérification статус результат решение проверка верификация`);

export const ADULT = among(
  'adult (?:mayor|maior)\\sde\\s(?:edad|idade) volljährig majeure? совершеннолет.* 18\\s?\\+ \\+\\s?18',
);
export const MINOR = whole(
  'minor under\\s18 menor(?:\\sde\\s(?:edad|idade))? minderjährig mineure? несовершеннолет\\S*',
);

/** A heading over free text about the person. */
export const REMARKS = among(`notes? comments? remarks? reason notas? coment.* observa.* motivo
  .*merkung.* notiz.* kommentar.* grund commentaires? remarques? motif заметк.* примечани.* коммент.* причина`);

/** What a check is about. */
export const EVIDENCE = among('id age dob edad idade alter возраст');

/** A heading over who checked, or over something other than a check of the person. */
export const BESIDE_THE_POINT =
  among(`by por von par кем e?mail phone payment fees? pago pagamento zahlung.* beitrag.*
  paiement cotisation оплат.* roles? rol cargo rolle роль`);

/** Says against a row wherever it stands. */
export const REFUSED =
  among(`denied rejected declined refused unverified unconfirmed failed fake forged banned
  revoked invalid underage lied
  rechazad[oa] denegad[oa] fals[oa] banead[oa] expulsad[oa] rejeitad[oa] recusad[oa] negad[oa] reprovad[oa] banid[oa]
  abgelehnt ungeprüft unbestätigt gefälscht gesperrt gebannt ungültig
  refusée? rejetée? faux fausse bannie?
  отклонён.? отказ(?:ано)? подделка фейк забанен.?
  (?:not|no|never|sin|não|nicht|non|pas|не)\\s(?:yet\\s)?(?:${either(CHECKED)})`);

/** Says against a row only where it speaks of a check, since an order or a fee can be pending too. */
export const WAITING = among(
  'pending awaiting waiting missing pendiente falta pendente aguardando ausstehend offen fehlt attente manquante? ожида(?:ет|ние)',
);

export const PASSED = among(CHECKED);
export const YES = whole(
  'yes y true 1 x ok done sí sim verdadero verdadeiro ja wahr oui vrai да истина \\+ ✓ ✔ ✅ ☑',
);
export const NO = whole('no n false 0 não falso nein falsch non faux нет ложь ✗ ✘ ❌ ☐');

/** People call themselves anything. */
export const NAME = among(
  `.*names? nick handle tag nombre apellidos? apodo usuario nome apelido nom prénom pseudo имя фамилия фио ник.*`,
);
export const AGE = whole(
  '(?:(?:your|current|tu|sua|dein|ton|ваш)\\s)?(?:age|edad|idade|alter|возраст) how\\sold\\sare\\syou',
);

export const BIRTH_YEAR = whole(`birth\\s?year year\\sof\\sbirth a[nñ]o\\sde\\snas?cimi?ento geburtsjahr
  année\\sde\\snaissance год\\sрождения`);

/** The one large country that writes the month first. */
export const UNITED_STATES = whole(
  'u\\.?s\\.?(?:a\\.?)? united\\sstates.* en[-_]us ee\\.?\\s?uu\\.? eua estados\\sunidos états-unis сша',
);
