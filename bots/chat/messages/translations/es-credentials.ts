import type { credentials } from '../english/credentials.js';

/** Spanish texts about credentials, by the conventions of `es.ts`. Model-translated. */
export const esCredentials: Record<keyof typeof credentials, string> = {
  presentCommand: 'Presenta una credencial de tu cartera',
  presentTextOption: 'La presentación o el pase, si su longitud permite pegar el texto',
  presentFileOption: 'La presentación o el pase, como archivo',
  presentButton: 'Presentar una credencial',
  presentHelp: '/present recibe una credencial o un pase de edad.',
  panelCredential: '**{role} es para miembros que tengan esta credencial: {type}.**',
  promptCredential: '{member}, **{community}** pide esta credencial: {type}.',
  credentialShares:
    'Presiona el botón para presentarla desde tu cartera, en privado. La compruebo y solo guardo el resultado.',
  presentRequest:
    'Dale esta solicitud a tu cartera en un plazo de 5 minutos, como texto o con el código QR:\n{request}\nSi la cartera envía la respuesta por sí misma, ya está. Si te da la respuesta, envíamela con /present, como archivo si es larga.',
  presentPurpose: 'Para la cuenta de {platform} {account}. Continúa solo si esa cuenta es tuya.',
  presentPassHow:
    'Si tienes un pase de edad, usa /present seguido del pase, o con el pase adjunto como archivo. Si no, usa /verify.',
  presentUnreadable:
    'No pude leer eso. Envía exactamente lo que generó tu cartera. Si es largo, adjúntalo como archivo.',
  presentTooLarge:
    'Ese archivo es demasiado grande para ser una credencial, así que no lo abrí. Envía solo lo que generó tu cartera.',
  presentNoRequest:
    'Eso no responde a ninguna solicitud tuya abierta. Una solicitud sirve una sola vez, durante 5 minutos. Usa /present para obtener otra.',
  presentNotWanted: 'Esa no es una credencial que pueda aceptar aquí. Usa /present para ver qué se pide.',
  presentIdentity:
    'Eso contiene una credencial de identidad, que una comunidad nunca debe recibir. Lo he descartado. Presenta solo lo que se pidió.',
  presentHolderUsed:
    'Esa cartera ya se usó para otra cuenta. Usa la tuya o consulta al equipo de moderación.',
  presentExpired: 'Eso ha vencido. Consigue uno nuevo y vuelve a usar /present.',
  presentRevoked: 'El emisor ha revocado esa credencial. Pídele una nueva.',
  presentLater:
    'Ahora no puedo comprobarlo, así que aún no lo he aceptado. Usa /present de nuevo en unos minutos.',
  presentRefused: 'No puedo aceptar eso ({code}). Usa /present para empezar de nuevo.',
  presentTaken: 'Gracias, todo está en orden. Te estoy dando acceso.',
  passNotYours: 'Ese pase pertenece a otra cuenta. Consigue el tuyo con /credential o usa /verify.',
  passNotEnough:
    'Ese pase no basta aquí: su edad, su tipo de comprobación o su servicio de verificación de edad no coincide con lo que se pide. Usa /verify.',
  newsCredentialRevoked:
    'La credencial que presentaste a **{community}** ha sido revocada, así que tu acceso ha terminado. Puedes presentar otra.',

  credentialHelp: '/credential te da un pase de edad que puedes mostrar sin mí.',
  useCredentialButton: 'Usar una credencial de identidad',
  enrollPresentIntro:
    'De una credencial de identidad solo guardo la fecha de nacimiento y lo que necesito para comprobar que la credencial sigue siendo válida.',
  enrollPresentOff: 'Aquí no acepto credenciales de identidad. Usa /enroll para ver las otras opciones.',
  credentialCommand: 'Obtén un pase de edad que puedes mostrar sin este bot',
  passAgeOption: 'La edad que confirma el pase (por defecto: 18)',
  passCard:
    'Un pase de edad solo dice que **quien tiene esta cuenta tiene al menos {age} años**, y en qué se basa eso ({assurance}). Dura {days}. Nunca sé dónde lo usas.\n\n**No podrás retirarlo.** Hasta que venza, sirve para esta cuenta, aunque corrijas o borres tu registro.',
  passButton: 'Crear mi pase',
  passIssued: 'Aquí está tu pase, válido hasta el {date}. En una comunidad, usa /present con él:\n{pass}',
  passTooYoung:
    'No puedo crear ese pase, porque mi registro no indica que tengas {age} años o más. /mydata muestra lo que guardo.',

  zkOption: 'Obtén en su lugar una credencial de prueba privada para tu cartera (experimental)',
  zkCard:
    'Esta credencial contiene **tu fecha de nacimiento**, así que guárdala en tu cartera y no se la envíes a nadie. Con ella, la cartera demuestra que tienes la edad suficiente para cualquier límite de edad, y solo muestra esta cuenta, en qué se basa tu edad ({assurance}) y cuándo vence la credencial. Dura {days}. Esto es experimental y no ha sido auditado.\n\n**No podrás retirarla.** Hasta que venza, sirve para esta cuenta, aunque corrijas o borres tu registro.',
  zkButton: 'Crear mi credencial',
  zkIssued:
    'Aquí está, válida hasta el {date}. Añádela con {command}, borra el archivo y luego usa /present en una comunidad.',
  zkUnavailable:
    'Aquí no puedo crear ese tipo de credencial. Usa /credential sin esa opción para obtener un pase de edad.',
  proofOrPass: 'Esta comunidad también acepta una prueba privada de edad de tu cartera.',
  walletButton: 'Abrir en la cartera',
  walletByHand:
    'El botón abre tu cartera sin esto. Elige allí **Escanear o añadir** y dale el texto o el archivo.',
  walletAt: 'La cartera está en {address}.',
  walletWhich:
    'La cartera es la de ofage: pide su página web a quien opera este bot, o instala ofage en un ordenador y ejecuta «ofage wallet».',
};
