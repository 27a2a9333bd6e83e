import { withoutAccents } from '../sources/months.js';

/** The words of headings in English, Spanish, Portuguese, German, French and Russian. Each is a pattern. */

const WORDS = {
  birth: `birth birthdays? bday born dob
    nacimiento nac naciste naci[oó] nacid[oa] cumplea[nñ]os cumple
    nascimento nasc nasceu nasceste nascid[oa] aniversário
    geburts? geburtstag geboren geb gebdat
    naissance naiss née? ddn anniversaire
    рождения рожд др родился родилась родились`,
  discord: 'discord дискорд[ае]?',
  telegram: 'telegram tg телеграмм?[ае]? тг',
  id: 'id ids uid snowflake identifier identificador identifiant identificación identificação kennung ид айди идентификатор',
  number: 'number nr num número nummer numéro номер',
  account: 'account cuenta conta konto compte аккаунта?',
  member: `members? users? students? pupil players? participant applicant
    miembro usuari[oa] soci[oa] alumn[oa] estudiante jugadora? participante
    membro utilizador alun[oa] estudante jogadora?
    mitglied(?:s|es|er)? benutzers? nutzers? schüler(?:s|in)? spielers? teilnehmers?
    membre utilisateur adhérente? élève étudiante? joueur
    участника? пользовател[ья] ученика? студента? игрока?`,
  you: 'your you tu tus su você seu sua teu tua deine? ihre? ton ta votre vous ваша? тво[йя] вы ты сво[йю]',
  date: 'date day fecha día data dt datum tag jour дата дату день',
  filler: `of the s is what when were was on in for please enter own full exact numeric digits required optional format
    de del el la cuál cuándo es en f completa numérico obligatorio opcional formato
    do da o a e é qual quando obrigatório
    des der das wann bist sind wurdest wurden du sie wie was ist lautet am bitte pflichtfeld
    d l le quel quelle est quand êtes sur obligatoire facultatif
    в когда какой какая у вас тебя укажите введите полная обязательно формат`,
} as const;

export type Sense = keyof typeof WORDS;

export const either = (words: string): string => withoutAccents(words).trim().split(/\s+/).join('|');
export const whole = (words: string): RegExp => new RegExp(`^(?:${either(words)})$`);
const SENSES = Object.entries(WORDS).map(([sense, words]) => [sense as Sense, whole(words)] as const);

export function sensesOf(word: string): Sense[] {
  return SENSES.filter(([, pattern]) => pattern.test(word)).map(([sense]) => sense);
}

/** Splits "dateofbirth" or "mitgliedsnummer". Fillers are left out, since short ones spell almost anything. */
export function piecesOf(word: string): string[] | undefined {
  if (word === '') return [];
  for (let end = word.length; end >= 2; end -= 1) {
    const piece = word.slice(0, end);
    if (!/^(of|de)$/.test(piece) && sensesOf(piece).every((sense) => sense === 'filler')) continue;
    const rest = piecesOf(word.slice(end));
    if (rest) return [piece, ...rest];
  }
  return undefined;
}

/** Enough for a column to be named as a candidate, whatever else its heading says. */
export const HINTS = {
  date: /birth|bday|born|\bdob|dob\b|nacim|nasc|cumple|aniversario|geburt|geboren|naiss|anniversaire|рожд/,
  id: /discord|telegram|дискорд|телеграм/,
};

/** A remark is advice on filling in a form only if it has one of these. */
export const ADVICE =
  whole(`settings click copy developer shared? private passport document example eg username
  ajustes clic copiar? desarrollador compartir.* pasaporte documento ejemplo
  configurações clique copie desenvolvedor compartilhad[oa] passaporte exemplo
  einstellungen rechtsklick kopieren entwicklermodus weitergegeben ausweis beispiel
  paramètres cliquez copier développeur partagée? passeport identité exemple
  настройки нажмите скопируйте копировать разработчика паспорте? например`);

/** People other than the member. Only a second guard: in a heading itself, any unknown word is enough. */
export const OTHERS =
  whole(`parents? guardians? .*mother .*father m[ou]m dad spouse partner wife husband child(?:ren)? kids?
  son daughter sibling brother sister friend contact emergency sponsor referrer moderators? mod admin staff
  reviewer verifier teacher coach whoever someone aunt uncle kin carer his hers?
  padres? madre tutora? apoderad[oa] cónyuge pareja hij[oa] amig[oa] contacto moderadora? profesora?
  pais? mãe responsável encarregado cônjuge filh[oa] contato professora?
  eltern.* .*mutter .*vaters? erziehungsberechtigt.* vormunds? ehepartners? partners kind(?:es)? notfall.* lehrers? trainers?
  mère père tuteur tutrice responsable conjointe? enfant parrain modérateur professeur
  родител.* матери мать мам[аы] отца отец пап[аы] опекун.* представител.* супруг.* ребёнка друга модератор.* учител.* тренер.*`);
