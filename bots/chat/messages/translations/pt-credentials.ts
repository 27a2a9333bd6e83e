import type { credentials } from '../english/credentials.js';

/** Brazilian Portuguese texts about credentials, by the conventions of `pt.ts`. Model-translated. */
export const ptCredentials: Record<keyof typeof credentials, string> = {
  presentCommand: 'Apresente uma credencial da sua carteira',
  presentTextOption: 'A apresentação ou o passe, se o texto for curto o bastante para colar',
  presentFileOption: 'A apresentação ou o passe, como arquivo',
  presentButton: 'Apresentar uma credencial',
  presentHelp: '/present recebe uma credencial ou um passe de idade.',
  panelCredential: '**{role} é para membros que têm esta credencial: {type}.**',
  promptCredential: '{member}, **{community}** pede esta credencial: {type}.',
  credentialShares:
    'Aperte o botão para apresentá-la pela sua carteira, no privado. Eu a confiro e guardo só o resultado.',
  presentRequest:
    'Passe este pedido à sua carteira em até 5 minutos, como texto ou pelo código QR:\n{request}\nSe a carteira enviar a resposta sozinha, pronto. Se ela entregar a resposta a você, envie para mim com /present, como arquivo se for longa.',
  presentPurpose: 'Para a conta do {platform} {account}. Só continue se essa conta for sua.',
  presentPassHow:
    'Se você tem um passe de idade, use /present seguido do passe, ou com ele anexado como arquivo. Se não tem, use /verify.',
  presentUnreadable:
    'Não consegui ler isso. Envie exatamente o que sua carteira gerou. Se for longo, anexe como arquivo.',
  presentTooLarge:
    'Esse arquivo é grande demais para ser uma credencial, então não o abri. Envie só o que sua carteira gerou.',
  presentNoRequest:
    'Isso não responde a nenhum pedido seu em aberto. Um pedido funciona uma vez, por 5 minutos. Use /present para receber outro.',
  presentNotWanted:
    'Essa não é uma credencial que eu possa aceitar aqui. Use /present para ver o que é pedido.',
  presentIdentity:
    'Isso contém uma credencial de identidade, que uma comunidade nunca deve receber. Descartei o que você enviou. Apresente só o que foi pedido.',
  presentHolderUsed: 'Essa carteira já foi usada para outra conta. Use a sua ou fale com a moderação.',
  presentExpired: 'Isso expirou. Obtenha um novo e use /present outra vez.',
  presentRevoked: 'O emissor revogou essa credencial. Peça uma nova a ele.',
  presentLater:
    'Não consigo conferir isso agora, então ainda não aceitei. Use /present de novo em alguns minutos.',
  presentRefused: 'Não posso aceitar isso ({code}). Use /present para começar de novo.',
  presentTaken: 'Pronto, está tudo certo. Estou liberando seu acesso.',
  passNotYours: 'Esse passe pertence a outra conta. Obtenha o seu com /credential ou use /verify.',
  passNotEnough:
    'Esse passe não basta aqui: a idade, o tipo de checagem ou o serviço de verificação de idade dele não corresponde ao exigido. Use /verify.',
  newsCredentialRevoked:
    'A credencial que você apresentou a **{community}** foi revogada, então seu acesso terminou. Você pode apresentar outra.',

  credentialHelp: '/credential dá a você um passe de idade para mostrar sem mim.',
  useCredentialButton: 'Usar uma credencial de identidade',
  enrollPresentIntro:
    'De uma credencial de identidade, guardo só a data de nascimento e o que preciso para conferir se a credencial continua válida.',
  enrollPresentOff: 'Não aceito credenciais de identidade aqui. Use /enroll para ver as outras opções.',
  credentialCommand: 'Obtenha um passe de idade que você pode mostrar sem este bot',
  passAgeOption: 'A idade que o passe confirma (padrão: 18)',
  passCard:
    'Um passe de idade diz só que **a pessoa desta conta tem pelo menos {age} anos**, e em que isso se baseia ({assurance}). Ele vale por {days}. Nunca fico sabendo onde você o usa.\n\n**Você não poderá retirá-lo.** Até expirar, ele funciona para esta conta, mesmo que você corrija ou apague seu cadastro.',
  passButton: 'Criar meu passe',
  passIssued: 'Aqui está seu passe, válido até {date}. Em uma comunidade, use /present com ele:\n{pass}',
  passTooYoung:
    'Não posso criar esse passe, porque o cadastro que tenho não mostra que você tem {age} anos ou mais. /mydata mostra o que guardo.',

  zkOption: 'Obtenha, em vez disso, uma credencial de prova privada para sua carteira (experimental)',
  zkCard:
    'Esta credencial contém **sua data de nascimento**, então guarde-a na sua carteira e não a envie a ninguém. Com ela, a carteira prova que você tem idade suficiente para qualquer limite de idade, e mostra só esta conta, em que sua idade se baseia ({assurance}) e quando a credencial expira. Ela vale por {days}. Isto é experimental e não passou por auditoria.\n\n**Você não poderá retirá-la.** Até expirar, ela funciona para esta conta, mesmo que você corrija ou apague seu cadastro.',
  zkButton: 'Criar minha credencial',
  zkIssued:
    'Aqui está, válida até {date}. Adicione-a com {command}, apague o arquivo e depois use /present em uma comunidade.',
  zkUnavailable:
    'Não posso criar esse tipo de credencial aqui. Use /credential sem essa opção para obter um passe de idade.',
  proofOrPass: 'Esta comunidade também aceita uma prova privada de idade da sua carteira.',
  walletButton: 'Abrir na carteira',
  walletByHand:
    'O botão abre sua carteira sem isto. Lá, escolha **Escanear ou adicionar** e passe o texto ou o arquivo.',
  walletAt: 'A carteira fica em {address}.',
  walletWhich:
    'A carteira é a do ofage: peça a página dela a quem opera este bot, ou instale o ofage em um computador e execute “ofage wallet”.',
};
