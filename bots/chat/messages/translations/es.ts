import type { Translation } from '../say.js';
import { esCredentials } from './es-credentials.js';

/** Spanish, for any region, with "tú". Model-translated. */
export const es: Translation = {
  verbatim: '{text}',
  yes: 'Sí',
  no: 'No',
  gateLabel: '{age}+ · {name}',
  cancelButton: 'Cancelar',
  cancelled: 'Cancelado. No ha cambiado nada. /help muestra qué más puedo hacer.',
  apology:
    'Lo siento, algo falló de mi lado. Inténtalo de nuevo en un momento. Si sigue pasando, dale esta referencia a un admin: {reference}',
  platformBusy: 'Me han pedido ir más despacio un momento. Inténtalo de nuevo en un minuto.',
  unknownCommand: 'No conozco ese comando. /help muestra lo que puedo hacer.',
  buttonGone: 'Ese botón ya no funciona. Empieza de nuevo o consulta /help.',
  notYours: 'Esto es para otra persona. Para verificar tu edad, usa /verify en la comunidad.',
  noDocuments: 'Por favor, no envíes documentos ni fotos. No los necesito y no he abierto este archivo.',
  onlyInCommunity: 'Usa este comando en el servidor o grupo al que corresponde.',
  needManage:
    'Solo para admins. Requiere Gestionar servidor y Gestionar roles en Discord, o permiso para invitar y expulsar usuarios en Telegram. Para verificar tu edad, usa /verify.',
  needModerate:
    'Solo para moderadores. Requiere Gestionar roles en Discord, o permiso para expulsar usuarios en Telegram. Para verificar tu edad, usa /verify.',
  optionChoices: 'Para "{name}", elige una de estas opciones: {choices}.',
  optionRange: 'Para "{name}", indica un número entero de {min} a {max}. Hay ejemplos en /help.',
  optionText: 'Para "{name}", escribe hasta {max} caracteres. Hay ejemplos en /help.',
  optionAccount: '¿Qué miembro? Responde a uno de sus mensajes con este comando o indica su ID numérico.',
  optionUnknown: 'No conozco la opción "{name}". Este comando acepta: {choices}.',
  helpCommand: 'Qué hace este bot y cómo usarlo',
  assuranceSelf: 'tu propia palabra',
  assuranceReviewed: 'la confirmación de un revisor o de una lista de miembros',
  assuranceVerified: 'la confirmación de un servicio de identidad',

  continuePrivately: 'Sigamos en privado, para que nadie más lo vea.',
  continueButton: 'Continuar en privado',

  privacyCommand: 'Qué guarda este bot sobre ti',
  policyButton: 'Política de privacidad',

  tokenOption: 'El código largo que recibiste',
  tokenDamaged: 'No pude leer ese código. Cópialo completo e inténtalo de nuevo.',
  tokenExpired: 'Ese código ha vencido. Empieza de nuevo con otra solicitud.',
  tokenRefused: 'No puedo aceptar ese código ({code}). Empieza de nuevo con otra solicitud.',

  consumerHelp:
    'Verifico edades para comunidades sin ver nunca una fecha de nacimiento ni un documento de identidad.\n\n/verify inicia o renueva tu verificación.\n/privacy muestra lo que guardo sobre ti y permite borrarlo.',
  verifyCommand: 'Verifica tu edad sin mostrar tu fecha de nacimiento',
  verifyButton: 'Verificar mi edad',
  installButton: 'Añadir el bot de edad',

  panelTitle: '**{role} es para miembros de {age} años o más.**',
  panelShares:
    'Al presionar el botón, el ID de tu cuenta, tu idioma y el nombre de esta comunidad se envían a **{provider}**, un servicio de verificación de edad. El servicio te muestra un sí o un no en privado y solo lo comparte si aceptas. Aquí nadie ve tu fecha de nacimiento ni un documento de identidad.',
  panelSharesDiscreet:
    'Al pulsar el botón, **{provider}**, un servicio de edad, recibe el id de tu cuenta y tu idioma, pero no el nombre de esta comunidad. Te muestra un sí o un no en privado, y solo lo transmite si aceptas. Aquí nadie ve tu fecha de nacimiento ni un documento.',
  panelDeadline:
    'Los nuevos miembros tienen {time} para hacerlo. Después se les saca de la comunidad, y pueden volver.',
  panelClosed: 'Esta comprobación de edad está desactivada. Pregunta a un moderador cómo obtener acceso.',
  adminNote: 'De los administradores: {note}',
  askMember:
    '{member}, el equipo de moderación te pide confirmar que tienes {age} años o más. Solo tú puedes usar este botón.',
  askBy: 'Hazlo antes del {date}.',
  noticeAge: '**¿Ya eres miembro? Confirma que tienes {age} años o más antes del {date}.**',
  noticeCredential: '**¿Ya eres miembro? Muestra esta credencial antes del {date}: {type}.**',
  untilThenRole:
    'Después, {role} será solo para quienes se hayan verificado. No se expulsa a nadie, y podrás verificarte más tarde.',
  untilThenChat:
    'Después, solo podrán escribir aquí quienes se hayan verificado. No se expulsa a nadie, y podrás verificarte más tarde.',
  noticeCancelled: 'Los administradores han anulado este plazo. No tienes que hacer nada.',

  promptOutside: '¡Gracias por pedir unirte a **{community}**! Es para personas de {age} años o más.',
  promptInside:
    '¡Te damos la bienvenida a **{community}**, {member}! Aquí se pide a los nuevos miembros confirmar que tienen {age} años o más.',
  promptMuted: '¡Hola! Si acabas de llegar, podrás escribir cuando confirmes que tienes {age} años o más.',
  promptUnchecked:
    '¿Ya no puedes escribir aquí? Ahora los miembros deben verificarse. Pulsa el botón y podrás volver a escribir.',
  promptMutedCredential:
    '¡Hola! Si acabas de llegar, podrás escribir cuando muestres esta credencial: {type}.',
  startOverButton: '¿No aparece nada? Empieza aquí',
  promptProvider:
    'El botón abre un chat privado con **{provider}**, un servicio de verificación de edad, que recibe el ID de tu cuenta, tu idioma y el nombre de la comunidad. El servicio te muestra un sí o un no y solo lo comparte si aceptas. Nadie en la comunidad ve tu fecha de nacimiento ni un documento de identidad.',
  promptDeadline:
    'Tienes {time}. Después se te sacará de la comunidad, y podrás volver para intentarlo de nuevo.',
  promptCarried: 'Si saliste y volviste, el tiempo que ya usaste sigue contando.',
  promptApproved: 'Si un admin aceptó tu solicitud de entrada, el plazo de esa solicitud sigue vigente.',
  promptLapses: 'Tu solicitud queda abierta durante {time}. Después puedes enviar otra.',
  moreTimeButton: 'Necesito más tiempo',
  moreTimeGiven: 'Sin problema. Ahora tienes hasta el {date}. Usa /verify cuando quieras.',
  moreTimeUsed: 'Ya usaste tu tiempo extra: tienes hasta el {date}. Después podrás volver a unirte.',
  moreTimeNone: 'No tienes ningún plazo aquí. Usa /verify cuando quieras.',

  whichGate: '¿Para cuál quieres verificar tu edad?',
  whichProvider: '¿Qué servicio de verificación de edad quieres usar? Solo contactaré al que elijas.',
  noGateHere: 'Aquí no hay verificación de edad. Un admin puede añadirla con /gate setup.',
  noGateInPrivate:
    'No tengo ninguna verificación pendiente para ti. Pide unirte a la comunidad o usa /verify allí.',
  gateClosed:
    'Esta verificación de edad se ha desactivado. Prueba /verify o pregunta al equipo de moderación.',
  noProvider:
    'Esta verificación no tiene ningún servicio de edad por ahora. Pide a un admin que revise /gate status.',

  checkSent: 'Le pedí al bot de **{provider}** que te escriba. Abre su mensaje directo para continuar.',
  checkNoDm:
    '¿No te llegó? Usa /consent para ver lo mismo aquí. Si no tienes ese comando, añade primero el bot de abajo.',
  checkCode:
    'Tu código es **{code}**. **{provider}** no sabe qué comunidad pregunta, así que comparte solo si su pregunta muestra este código.',
  checkPressAgain:
    '¿No hay mensaje? Añade el bot de edad abajo, permite los mensajes directos y vuelve a pulsar.',
  checkInDm:
    'Puedes usar /consent en un mensaje directo con el bot de edad. Si no tienes ese comando, añade primero el bot de abajo.',
  checkNotHere: 'Si lo usas aquí, verá este servidor.',
  realBot: 'Confía solo en este bot de {provider}: {bot}',
  checkDelayed:
    'Ahora no puedo contactar a **{provider}**. Seguiré intentándolo. Si no te escribe en unos minutos, usa /verify de nuevo.',
  checkElsewhere:
    '**{provider}** no tiene bot en esta plataforma. Si vinculaste una cuenta de la otra, usa /consent allí. Si no, pregunta a un admin.',
  checkTooManyAges:
    'Para proteger tu fecha de nacimiento, **{provider}** responde a una comunidad sobre un máximo de tres edades distintas en 30 días. Inténtalo más adelante.',
  checkTooFast: 'Son muchas solicitudes para **{provider}**. Espera unos minutos e inténtalo de nuevo.',
  checkQueued:
    'Hay mucha gente verificándose ahora, así que estás en la cola de **{provider}**. Eso no cuenta contra tu plazo. Te avisaré cuando te toque, o usa /verify más tarde.',
  checkRefused:
    '**{provider}** no aceptó mi solicitud. No es culpa tuya. Avisa a un admin para que lo revise quien gestiona el bot.',

  alreadyAdmitted:
    'Tu edad ya está verificada, así que no hay nada más que compartir. Me estoy asegurando de que tengas acceso.',
  admittedUntil: 'Es válido hasta el {date}, y te avisaré antes.',
  joinWith: 'Puedes unirte aquí: {link}',
  newsAdmitted: 'Tu edad está verificada para **{community}**. ¡Te damos la bienvenida!',
  newsVerified: 'Tu verificación para **{community}** está lista.',
  newsTooManyChats:
    'Tu verificación para **{community}** está lista, pero Telegram no te deja entrar porque estás en demasiados grupos y canales. Sal de uno y vuelve a solicitar la entrada.',
  newsApproving: 'Tu verificación para **{community}** está lista. Ahora apruebo tu solicitud de entrada.',
  newsQueued:
    'Tu verificación para **{community}** está lista y estás en la cola: solo puedo dar acceso a pocas personas a la vez. No tienes que hacer nada. Te avisaré cuando entres.',
  newsAfterScreening:
    'Tu verificación para **{community}** está lista. Acepta las normas del servidor y te daré acceso.',
  newsRefused:
    'Tu verificación para **{community}** está lista, pero no me dejaron darte acceso. He avisado a los administradores y seguiré intentándolo. Si hoy no pasa nada, pregunta a un moderador.',
  newsGrantDelayed:
    'Tu edad está verificada para **{community}**, pero un ajuste de allí me impide darte acceso. Ya avisé a los admins. No tienes que hacer nada: te daré acceso cuando se corrija.',
  newsNo:
    'Gracias por responder. Aún no puedo darte acceso a la parte de **{community}** con límite de edad, y a sus moderadores no se les dice por qué. Usa /verify de nuevo cuando tengas la edad.',
  newsTermsChanged:
    '**{community}** cambió su verificación de edad mientras respondías. Verifica tu edad una vez más.',
  newsExpired: 'Tu verificación para **{community}** ha vencido. Repítela para volver a entrar.',
  newsRaised: '**{community}** ahora exige más. Repite la verificación para volver a entrar.',
  newsProviderDropped:
    '**{community}** ya no acepta el servicio de edad que usaste. Verifícate de nuevo para volver a entrar.',
  newsCardReady: 'Ya puedes verificarte para **{community}**. Pulsa el botón para continuar.',
  newsWithdrawn:
    'Tu respuesta para **{community}** se retiró, así que tu acceso ha terminado. Puedes verificar tu edad de nuevo.',
  newsRevoked:
    'El equipo de moderación de **{community}** ha revocado tu acceso. Si crees que es un error, escríbele.',
  newsTurnedAway:
    'Se acabó el tiempo para completar la verificación de **{community}**. Puedes volver a unirte e intentarlo otra vez.',
  newsRequestClosed:
    '**{community}** ha desactivado su control de edad, así que he cerrado tu solicitud. Pide un enlace nuevo a sus administradores.',
  reminder: 'Tu verificación para **{community}** vence el {date}. Renuévala ahora para conservar tu acceso.',
  answerLost:
    'El servicio de edad tuvo que restaurar una copia de seguridad y perdió tu respuesta. No hiciste nada mal. Compártela una vez más.',
  remindersHow: 'Para asegurarte de recibir ese aviso, pulsa el botón una vez.',
  remindButton: 'Avisarme en privado',
  remindersOn:
    'Listo. Te escribiré aquí antes de que caduque una verificación. /privacy muestra lo que guardo sobre ti.',
  reminderNotice:
    'Las verificaciones de algunos miembros vencen pronto y no pude escribirles. Presiona el botón para consultar la tuya en privado.',

  privacyIntro:
    'Nunca recibo tu fecha de nacimiento. Guardo el ID de tu cuenta, tu idioma, las solicitudes hechas para ti y el sí o el no que compartiste. Los moderadores solo ven los accesos concedidos y revocados.',
  privacyNothing: 'No guardo nada que te identifique. /verify inicia una verificación de edad.',
  privacyErasing:
    'Todavía estoy terminando de borrar tus datos. Guardo el id de tu cuenta solo hasta que acabe tu acceso o tu plazo, y 31 días como máximo. Usa /privacy más tarde para comprobarlo.',
  privacyAdmitted: '**{community}**: con acceso hasta el {date}.',
  privacyNotAdmitted: '**{community}**: sin acceso.',
  privacyRevoked:
    'El equipo de moderación ha revocado tu acceso. Borrar tus datos no lo anula: conservo una marca codificada que no muestra quién eres.',
  privacyErase:
    'Los detalles están en el archivo. Borrar tus datos pone fin a tus accesos, lo que puede quitarte un rol o sacarte de un grupo. El registro de auditoría conserva sus entradas, pero ya no llevarán a ti.',
  eraseButton: 'Borrar mis datos',
  erased:
    'Datos borrados. Lo último se eliminará en cuanto termine de quitarte el acceso. Puedes usar /verify de nuevo cuando quieras.',

  legacyRequest:
    'Copia esta solicitud en la app de **{provider}**:\n{token}\nTe dará una respuesta para copiar. Envíamela por mensaje privado en un plazo de 24 horas.',
  legacyTaken: 'Gracias, ya comprobé tu respuesta. Enseguida te digo el resultado.',
  legacyLater: 'Ahora no puedo comprobarlo. No se ha perdido nada: envíalo de nuevo en unos minutos.',

  adminPointer: 'Admins: usen /help en su comunidad para ver sus comandos.',

  providerHelp:
    'Les digo a las comunidades "sí, tiene la edad" o "no", y solo cuando tú aceptas. Nunca ven tu fecha de nacimiento.\n\n/consent muestra una pregunta pendiente.\n/enroll sirve para darme tu fecha de nacimiento.\n/review pide a una persona que confirme tu edad.\n/link vincula tus cuentas de Discord y Telegram.\n/mydata muestra lo que guardo y /forget lo borra.',
  consentCommand: 'Mira la pregunta de edad que tienes pendiente',
  enrollCommand: 'Indica tu fecha de nacimiento, en privado',
  dateOption: 'Tu fecha de nacimiento, por ejemplo 12 de abril de 1998',
  reviewCommand: 'Pide a un revisor que confirme tu edad',

  cardQuestion: '**{community}** pregunta: ¿tienes al menos {age} años?',
  cardAskedBy: 'Pregunta enviada por {consumer}, sobre tu cuenta de {platform}.',
  cardDiscreet:
    'Esta comunidad no me dice su nombre. Continúa solo si su bot acaba de mostrarte el mismo código.',
  cardAnswer: 'Tu respuesta: **{answer}**',
  cardShared: '**Si compartes, reciben:** esta respuesta y en qué se basa ({assurance}).',
  cardNotShared: '**Nunca reciben:** tu fecha de nacimiento, tu edad exacta ni ningún documento.',
  cardLasts: 'Pueden darla por válida durante {days}. Puedes retirarla con /mydata.',
  cardWarnNo:
    '**Antes de compartir:** con un no, no podrás entrar. Los moderadores no pueden verlo, pero quien gestiona su bot sí. Si no compartes, no sabrán nada.',
  cardChanged: 'Tus datos cambiaron desde ese mensaje, así que no compartí nada. Así queda ahora.',
  cardOthers: 'Hay más preguntas pendientes. Sus botones están abajo.',
  cardNoRecord: 'Aún no sé tu edad.',
  cardNoRecordNeeds: 'Aún no sé tu edad, y necesitan {needed}.',
  cardNeedsMore: 'Necesitan más de lo que tengo para esta cuenta.\nNecesitan: {needed}.\nTengo: {actual}.',
  cardCannotTell: 'Lo que tengo no indica si llegas a esa edad.',
  cardAskAgain:
    'Tu edad está confirmada, pero esta pregunta es anterior. Vuelve a usar /verify en la comunidad y podrás compartir un sí.',
  cardWouldBeNo: 'Con lo que tengo, la respuesta sería no. No se ha compartido nada.',
  waysBelow: 'Elige una opción abajo. No tendrás que enviarme ningún documento.',
  waysNone:
    'Aquí no puedo ofrecerte una forma de hacerlo. Pregunta al equipo de moderación de la comunidad cómo confirmar tu edad.',
  shareButton: 'Compartir',
  declineButton: 'No compartir',
  sharedYes: 'Compartido. Vuelve a **{community}**: te darán acceso en breve.',
  sharedNo:
    'Compartido. **{community}** no te dará acceso por ahora. Puedes repetir la verificación cuando tengas la edad.',
  declined:
    'No se compartió nada y a nadie se le informa de tu decisión. Si cambias de idea, usa /verify en la comunidad.',
  alreadyShared: 'Ya respondiste a esta pregunta. /mydata muestra lo que compartiste.',
  requestGone:
    'Esa pregunta ya no está abierta, así que no compartí nada. Para recibir otra, usa /verify con el bot que la hizo.',
  nothingWaiting:
    'No tienes preguntas pendientes. Presiona **Verificar mi edad** en una comunidad o envía /verify a su bot.',
  nowVerify: 'Ahora presiona **Verificar mi edad** en una comunidad o usa /verify allí.',

  enterDateButton: 'Escribir mi fecha de nacimiento',
  dateLabel: 'Tu fecha de nacimiento',
  datePrompt: 'Envíame tu fecha de nacimiento, por ejemplo 12 de abril de 1998.',
  retypeButton: 'Escribirla de nuevo',
  confirmDateButton: 'Sí, es correcta',
  enrollIntro:
    'Guardo tu fecha de nacimiento cifrada. Las comunidades solo reciben un sí o un no, y en qué se basa. Elige una opción abajo.',
  enrollConfirm: '¿Naciste el **{date}**?',
  enrollWhich: 'Eso puede ser más de una fecha. ¿Cuál es tu fecha de nacimiento?',
  enrollFinal: 'Revísala bien. Una vez confirmada, no podrás cambiarla por tu cuenta.',
  enrollSaved: 'Guardada, gracias.',
  enrollStale: 'Ese mensaje ya no es válido, así que no guardé nada. Usa /enroll para empezar de nuevo.',
  enrollAlready:
    'Ya tengo tu edad y no puedes cambiarla por tu cuenta. /mydata la muestra. Si está mal, hay que confirmar tu edad de otra forma.',
  enrollNoSecondTry:
    'Esta cuenta ya dio una fecha antes, así que tu palabra no basta para otra. Hay que confirmar tu edad de otra forma.',
  enrollOff:
    'Aquí tu palabra no basta para registrar tu fecha de nacimiento. Hay que confirmar tu edad de otra forma.',
  enrollTooYoung:
    'Gracias por tu sinceridad. No puedo ayudar a menores de 13 años, así que no guardé tu fecha de nacimiento y no se ha avisado a nadie. Si fue un error, usa /review.',
  enrollOutweighed:
    'Lo he guardado, pero no cuenta, porque otra comprobación indicó una edad menor para esta cuenta. Si fue un error, usa /review.',
  enrollHeldBack:
    'Una comprobación anterior indicó una edad menor para esta cuenta, así que no guardé nada. Si fue un error, usa /review y vuelve a intentarlo.',
  dateUnreadable: 'No pude leer eso como una fecha.',
  dateIncomplete: 'Necesito el día, el mes y el año.',
  dateImpossible: 'Ese día no existe en el calendario.',
  dateInFuture: 'Esa fecha está en el futuro.',
  dateTooOld: 'Esa fecha es de hace más de 120 años.',
  dateExample: 'Escríbela así: 12 de abril de 1998 o 1998-04-12.',

  reviewButton: 'Confirmar mi edad con un revisor',
  askReviewButton: 'Pedir una revisión',
  reviewIntro:
    'Un revisor es una persona que puede confirmar tu edad, de la forma que haya acordado tu comunidad. Si pides una revisión, los revisores podrán ver tu cuenta y cualquier fecha de nacimiento tuya que yo tenga. Por favor, no me envíes documentos.',
  reviewNobody:
    'Este servicio aún no tiene revisores. Pregunta al equipo de moderación de la comunidad cómo confirmar tu edad.',
  reviewAsked:
    'Tu código de revisión es {code}. Los revisores verán tu solicitud durante 7 días, y también puedes darle el código a uno. Cuando terminen te escribiré, o puedes usar /consent.',
  reviewers: 'Revisores: {names}',
  reviewDeadline:
    'Si una comunidad te dio un plazo, pulsa allí **Necesito más tiempo**. Si aun así se acaba, vuelve a unirte tras la revisión.',
  cancelReviewButton: 'Cancelar mi solicitud',
  reviewCancelled: 'Tu solicitud está cancelada. Puedes pedir otra con /review.',
  reviewLapsed:
    'Lo siento, nadie revisó tu edad en 7 días. Usa /review para pedirlo de nuevo y avisa a los moderadores de que estás esperando.',
  reviewUnreached:
    'Un revisor no pudo contactarte y cerró tu solicitud. Permite sus mensajes y usa /review para pedirlo de nuevo.',
  reviewUnconfirmed:
    'Un revisor no pudo confirmar tu edad, así que no se registró nada. Pregunta a los moderadores qué aceptan y vuelve a usar /review, o mira otras vías con /enroll.',
  notReviewer:
    'Solo los revisores pueden hacer eso. Para que confirmen tu edad, usa /review sin añadir nada.',
  reviewedNotice: 'Un revisor ha registrado tu edad. /mydata muestra lo que guardo ahora.',
  reviewedLate:
    'Si una comunidad te expulsó mientras esperabas, vuelve a unirte primero. Tu revisión sigue valiendo.',
  verifiedNotice: 'Tu servicio de identidad ha confirmado tu edad. /mydata muestra lo que guardo ahora.',

  linkCommand: 'Vincula tus cuentas de Discord y Telegram',
  linkCodeOption: 'El código que recibiste en la otra plataforma',
  linkCode:
    'En un plazo de 10 minutos, envíame esto desde tu cuenta de la otra plataforma:\n{command}\nLuego vuelve aquí para confirmar. Si no puedo escribirte, usa /link de nuevo. No le des el código a nadie.',
  linkUnknownCode:
    'Ese código es incorrecto, ya se usó o ha vencido. Usa /link en tu otra cuenta para obtener otro.',
  linkQuestion:
    '¿Vincular esta cuenta con la cuenta de {platform} **{name}** ({account})? Hazlo solo si ambas son tuyas: cada una podrá responder por la otra.',
  linkReplaces: 'Esto reemplaza a {account} y retira las respuestas compartidas para esa cuenta.',
  linkButton: 'Vincularlas',
  linkNowOther:
    'Gracias. Ahora confirma en tu cuenta de {platform}. Si no hay ningún mensaje, usa /link allí de nuevo.',
  linkDone: 'Tus cuentas están vinculadas. /consent en cualquiera de ellas muestra las preguntas de ambas.',
  linkOwnWord:
    'En la cuenta añadida, tu edad se basa solo en tu palabra hasta que se compruebe allí. Usa /review en esa cuenta.',
  linkSamePlatform:
    'Un vínculo une una cuenta de Discord y una de Telegram. Escribe el código en la otra plataforma.',
  linkAlready: 'Estas cuentas ya están vinculadas. /mydata las muestra.',
  linkNoRecord:
    'Aún no tengo la edad de ninguna de las dos cuentas. Usa primero /enroll o /review en una de ellas.',
  linkHasOwn:
    'Cada una de estas cuentas tiene o tuvo su propio registro, así que no se pueden vincular. Puedes usar /review en cada una.',
  linkCoolingOff: 'Vinculaste una cuenta hace poco. Podrás reemplazarla a partir del {date}.',

  mydataCommand: 'Consulta y exporta lo que guardo, o retira una respuesta',
  forgetCommand: 'Borra tu registro',
  providerPrivacy:
    'Me gestiona **{provider}**. Guardo el ID de tu cuenta, tu idioma, tu fecha de nacimiento (cifrada) y qué comunidades preguntaron por ti. No guardo nombres ni documentos. Una comunidad solo recibe un sí o un no y en qué se basa, después de que presiones Compartir.\n\n/mydata lo muestra y exporta todo, y /forget lo borra.',
  mydataAccounts: '**Tus cuentas:** {accounts}',
  mydataBorn: '**Fecha de nacimiento:** {date} (según {assurance})',
  mydataBound: '**Naciste a más tardar el:** {date} (según {assurance})',
  mydataAfter: '**Nacimiento posterior al:** {date} ({assurance})',
  mydataNoRecord: 'No tengo tu fecha de nacimiento. Puedes añadirla con /enroll o /review.',
  mydataUnused:
    'Guardo una comprobación que ya no acepto. Está en la exportación, y /enroll muestra otras opciones.',
  mydataNoAnswers: 'No conservo ninguna respuesta que hayas compartido.',
  mydataAnswers: '**Respuestas que compartiste**',
  mydataAnswer: '{date}: "{answer}" a "¿al menos {age} años?" para **{community}** ({consumer})',
  mydataWithdrawn: '{entry}, retirada',
  mydataNext: 'Retirar un sí pone fin al acceso que te dio. /forget borra tu registro.',
  withdrawButton: 'Retirar: {community}',
  exportButton: 'Exportar',
  olderButton: 'Respuestas anteriores',
  mydataExported:
    'Esto es todo lo que guardo sobre ti. Incluye tu fecha de nacimiento, así que mantenlo en privado.',
  withdrawn:
    'Respuesta retirada. A **{community}** no se le dice por qué, y terminará cualquier acceso que te haya dado. Puedes verificar tu edad allí de nuevo cuando quieras.',
  withdrawnAlready: 'Esa respuesta ya se retiró. /mydata muestra las demás.',
  forgetIntro:
    'Esto retira las respuestas que compartiste, así que perderás el acceso que te dieron. Los pases y las respuestas pegadas no se pueden retirar. Luego borra tu fecha de nacimiento y tu historial, en esta cuenta y en cualquier cuenta vinculada.',
  forgetRemains:
    'Durante {days} conservo solo marcas codificadas, sin nombre, cuenta ni fecha. Impiden que una lista de miembros te añada de nuevo y que tu identidad se use para otra cuenta. También implican que **tu palabra ya no bastará para registrar una fecha**: para volver, un revisor o un servicio de identidad tendrá que confirmar tu edad.',
  forgetNumbers:
    'También conservo el número de cada respuesta que retiro, sin tu cuenta, para que siga retirada.',
  forgetChild:
    'Si alguna vez se determinó que tenías menos de 13 años, queda una marca codificada de ello durante 18 años.',
  erasedInBackups:
    'Los datos borrados siguen en mis copias de seguridad diarias durante aproximadamente {days}, o más si dejo de funcionar.',
  erasedInCopies:
    'Si quien me gestiona guarda sus propias copias de seguridad, los datos borrados siguen en ellas hasta que las elimine.',
  forgetButton: 'Borrar mi registro',
  forgotten: 'Tu registro se ha borrado. Para borrar lo que guarda una comunidad, usa /privacy con su bot.',

  identifyButton: 'Usar {service}',
  signInOffer:
    'Inicia sesión con **{service}** para confirmar tu edad. Solo guardo tu fecha de nacimiento o tu edad: ni nombre ni documentos. El enlace sirve una sola vez, durante 15 minutos. No se lo pases a nadie.',
  signInButton: 'Iniciar sesión',
  pageTitle: 'Confirma tu edad',
  pageVouchFor: 'Esto confirmará la edad de la cuenta de {platform} **{name}** ({account}).',
  pageOnlyYours: 'Sigue solo si esa cuenta es tuya. Si alguien te envió aquí, cierra la página.',
  pageContinue: 'Continuar a {service}',
  pageDone:
    'Gracias, tu edad está confirmada. Cierra esta página y vuelve al chat. Si no hay ningún mensaje, usa /consent.',
  pageStale:
    'Esta página ya se usó, ha vencido o se empezó en otro navegador. Abre el enlace más reciente del chat, o usa allí /enroll para obtener otro.',
  pageFailed:
    'El inicio de sesión no se completó y no se guardó nada. Usa /enroll en el chat para intentarlo de nuevo.',
  pageNoAge: 'El servicio no confirmó que tengas la edad necesaria. Si es un error, usa /review en el chat.',
  pageIdentityUsed:
    'Esta identidad ya confirma otra cuenta. Si aún la usas, usa /review para esta. Si la perdiste, da su nombre o id a quien gestiona este bot y pide que libere tu identidad. Los administradores de la comunidad saben quién es.',
  ageAppButton: 'Usar mi app de edad de la UE',
  ageAppOffer:
    'Tu app de edad de la UE solo me dirá si tienes al menos {age} años. Abre el enlace en el móvil que tiene la app. Funciona una vez, durante 15 minutos. No lo compartas.',
  goOnButton: 'Continuar',
  ageAppAsks:
    'A tu app se le preguntará una sola cosa: **¿tienes al menos {age} años?** No envía tu nombre ni tu fecha de nacimiento.',
  ageAppOpenButton: 'Abrir mi app de edad',
  ageAppBrowserButton: 'Preguntar desde este navegador',
  ageAppBrowserFailed: 'El navegador no recibió respuesta. Inténtalo de nuevo o abre la app en tu móvil.',
  ageAppNoApp:
    'Si no se abre nada, este dispositivo no tiene una app de edad de la UE. Usa /enroll en el chat para ver otras opciones.',
  ageAppNotice: 'Tu app de edad ha confirmado tu edad. /mydata muestra lo que guardo ahora.',
  ageAppYounger:
    'Tu app dice que aún no tienes esa edad. Lo he anotado y no se avisa a ninguna comunidad. Si ya cumpliste años, renueva la prueba en tu app y usa /enroll en el chat.',
  pageUnreadable:
    'No pude comprobar lo que envió tu app, así que no se guardó nada. Usa /enroll en el chat para reintentarlo o elegir otra opción.',
  pageExpired:
    'La prueba de tu app no está vigente, así que no se guardó nada. Renuévala en la app y usa /enroll en el chat.',
  pageUntrusted:
    'Esa app no se acepta aquí, así que no se guardó nada. Usa /enroll en el chat para elegir otra opción.',
  ageAppNoAnswer:
    'Tu app no dio respuesta para esa edad, así que no se guardó nada. Usa /enroll en el chat para reintentarlo o elegir otra opción.',
  pageUnavailable:
    'Lo siento, ahora no puedo comprobarlo, así que no se guardó nada. Usa /enroll en el chat para intentarlo más tarde o elegir otra opción.',
  pageClock:
    'Un reloj va mal, seguramente el mío, así que no se guardó nada. No es culpa tuya. Usa /enroll en el chat para reintentarlo en unos minutos y, si sigue pasando, avisa a los administradores de la comunidad.',
  pageOneMore: 'Esto se empezó en otro navegador. Confirma solo si lo empezaste tú, para esta cuenta.',
  pageConfirmButton: 'Sí, esta es mi cuenta',
  startAgainButton: 'Empezar de nuevo',
  signInExplained:
    'Iniciarás sesión con **{service}**. Solo guardo tu fecha de nacimiento o tu edad: ni nombre ni documentos. Tu identidad solo puede usarse para una cuenta.',
  ageAppAccepted: 'Aquí solo funcionan estas apps:',
  ageAppEntry: '**{country}** – {apps}',
  ageAppBrowserWay: 'Este navegador también puede preguntar a la app por ti, aunque esté en otro móvil.',
  passportButton: 'Usar mi pasaporte o documento',
  passportOffer:
    'La app gratuita Yivi lee el chip de tu pasaporte o documento de identidad y me dice si tienes al menos {age} años. Aquí nadie ve el documento. El enlace explica cada paso y sirve durante 2 horas. No lo compartas.',
  passportHigherAge:
    'Yivi no tiene respuesta para {needed} años, así que pregunto por {age}. Si tienes menos, usa /enroll en el chat para elegir otra opción.',
  passportOneAccount:
    'Aquí un documento puede confirmar **una sola cuenta**, así que la app también me envía su número y su país. De ellos solo guardo una marca codificada.',
  passportNeedsTitle: 'Qué necesitas',
  passportNeeds:
    'Un pasaporte o documento de identidad con chip, o un permiso de conducir neerlandés, y un móvil que lea chips (NFC). Sirven casi todos los que pagan sin contacto.',
  passportStepApp: 'Instala la app gratuita Yivi desde {link}. Está en inglés, neerlandés y alemán.',
  passportStepAdd: 'En la app, añade tu documento. Te pedirá escanearlo y acercarle el móvil.',
  passportStepBack: 'Vuelve y pulsa **Continuar**. No hay prisa: el enlace del chat sirve durante 2 horas.',
  passportSeesTitle: 'Quién ve qué',
  passportSees:
    '**El servidor de Yivi** lee el chip una vez, foto incluida.\n**Yo sé** si tienes al menos {age} años, el tipo de documento y la semana en que lo añadiste. No recibo nombre, foto ni fecha de nacimiento.\n**La comunidad** no sabe nada hasta que pulses Compartir en el chat.',
  passportUnknownParty:
    'La app avisará de que no conoce a quien pregunta. Es normal, siempre que nombre a **{host}**.',
  passportOpen: 'Abre la app Yivi y responde a su pregunta. Después te traerá de vuelta.',
  passportOpenButton: 'Abrir la app Yivi',
  passportOtherLink: '¿No se abre nada? Prueba este enlace',
  passportOtherDevice: 'La app está en otro móvil',
  passportScan: 'Abre la app Yivi en tu móvil y escanea con ella este código. Esta página avanzará sola.',
  passportThisDevice: 'La app está en este dispositivo',
  passportNoApp:
    '¿Aún no tienes la app? Instálala desde {link}, añade tu documento y vuelve. Esta página te espera.',
  passportPair: 'Tu app muestra ahora 4 cifras. Escríbelas aquí, para que yo sepa que es tu móvil.',
  passportPinLabel: 'Las cifras de tu app',
  passportWrongPin: 'Esas no son las cifras que envié. Míralas otra vez.',
  passportPairingFailed:
    'Las cifras no coincidieron, así que no se guardó nada. Empieza de nuevo y escanea el código nuevo.',
  passportInApp: 'Ahora responde a la pregunta en la app Yivi.',
  passportAnswered:
    'Tu app ha respondido. Termina en la página que abra y vuelve al chat. Si no abrió ninguna, empieza de nuevo.',
  passportNoAnswer:
    'La app no envió respuesta, así que no se guardó nada. Si aún no tiene tu documento, añádelo primero. Luego empieza de nuevo con el enlace del chat, o usa allí /enroll para elegir otra opción.',
  passportOldApp: 'No puedo comunicarme con esta versión de la app Yivi. Actualízala y empieza de nuevo.',
  passportNotice: 'Tu documento ha confirmado tu edad. /mydata muestra lo que guardo ahora.',
  passportYounger:
    'Cuando añadiste tu documento aún no tenías esa edad. Lo he anotado y no se avisa a ninguna comunidad. Si ya cumpliste años, vuelve a añadirlo a la app y usa /enroll en el chat.',
  passportCannotTell:
    'Yivi solo pudo responder para una edad mayor de la que necesitas, así que allí no cuenta en tu contra. Puede que tengas la edad: usa /enroll en el chat para elegir otra opción.',

  answerCommand: 'Responde a una solicitud que copiaste de una app de Kyuix',
  answerHow:
    'Si una app te dio un código de solicitud largo, usa /answer seguido de ese código. Para una pregunta de una comunidad, usa /consent.',
  pastedUnsigned:
    'Pegaste esta solicitud, así que no puedo comprobar quién la hizo en realidad. Quien reciba de ti la respuesta podrá usarla, y no podrás retirarla.',
  pastedShared: '**Si compartes, reciben:** solo esta respuesta.',
  pastedSigned:
    'Aquí está tu respuesta firmada. Cópiala completa y pégala donde recibiste la solicitud:\n{token}',
  pastedTooManyAges:
    'Para proteger tu fecha de nacimiento, respondo a solicitudes pegadas sobre un máximo de tres edades distintas en 30 días. Prueba con esta más adelante.',

  ...esCredentials,
};
