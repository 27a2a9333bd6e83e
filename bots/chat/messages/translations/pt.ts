import type { Translation } from '../say.js';
import { ptCredentials } from './pt-credentials.js';

/** Brazilian Portuguese. Model-translated. */
export const pt: Translation = {
  verbatim: '{text}',
  yes: 'Sim',
  no: 'Não',
  gateLabel: '{age}+ · {name}',
  cancelButton: 'Cancelar',
  cancelled: 'Cancelado. Nada mudou. /help mostra o que mais posso fazer.',
  apology:
    'Desculpe, algo deu errado do meu lado. Tente de novo daqui a pouco. Se continuar, passe esta referência a um admin: {reference}',
  platformBusy: 'Pediram que eu fosse mais devagar por um momento. Tente de novo em um minuto.',
  unknownCommand: 'Não conheço esse comando. /help mostra o que posso fazer.',
  buttonGone: 'Esse botão não funciona mais. Comece de novo ou veja /help.',
  notYours: 'Isto é para outra pessoa. Para verificar sua idade, use /verify na comunidade.',
  noDocuments: 'Por favor, não envie documentos nem fotos. Não preciso deles e não abri este arquivo.',
  onlyInCommunity: 'Use este comando no servidor ou grupo a que ele se refere.',
  needManage:
    'Só admins podem fazer isso. É preciso ter Gerenciar servidor e Gerenciar cargos no Discord, ou poder convidar e banir usuários no Telegram. Para verificar sua idade, use /verify.',
  needModerate:
    'Só a moderação pode fazer isso. É preciso ter Gerenciar cargos no Discord, ou poder banir usuários no Telegram. Para verificar sua idade, use /verify.',
  optionChoices: 'Em "{name}", escolha uma destas opções: {choices}.',
  optionRange: 'Em "{name}", informe um número inteiro de {min} a {max}. Há exemplos em /help.',
  optionText: 'Em "{name}", escreva até {max} caracteres. Há exemplos em /help.',
  optionAccount:
    'Qual membro? Responda a uma mensagem da pessoa com este comando ou informe o ID numérico dela.',
  optionUnknown: 'Não conheço a opção "{name}". Este comando aceita: {choices}.',
  helpCommand: 'O que este bot faz e como usá-lo',
  assuranceSelf: 'sua própria palavra',
  assuranceReviewed: 'confirmação por um revisor ou uma lista de membros',
  assuranceVerified: 'confirmação por um serviço de identidade',

  continuePrivately: 'Vamos continuar no privado, para ninguém mais ver.',
  continueButton: 'Continuar no privado',

  privacyCommand: 'O que este bot guarda sobre você',
  policyButton: 'Política de privacidade',

  tokenOption: 'O código longo que você recebeu',
  tokenDamaged: 'Não consegui ler esse código. Copie o código inteiro e tente de novo.',
  tokenExpired: 'Esse código expirou. Comece de novo com outro pedido.',
  tokenRefused: 'Não posso aceitar esse código ({code}). Comece de novo com outro pedido.',

  consumerHelp:
    'Verifico idades para comunidades sem nunca ver uma data de nascimento ou um documento de identidade.\n\n/verify inicia ou renova sua verificação.\n/privacy mostra o que guardo sobre você e permite apagar.',
  verifyCommand: 'Verifique sua idade sem mostrar sua data de nascimento',
  verifyButton: 'Verificar minha idade',
  installButton: 'Adicionar o bot de idade',

  panelTitle: '**{role} é para membros com {age} anos ou mais.**',
  panelShares:
    'Ao apertar o botão, o ID da sua conta, seu idioma e o nome desta comunidade vão para **{provider}**, um serviço de verificação de idade. Ele mostra a você um sim ou um não no privado e só repassa a resposta se você concordar. Ninguém aqui vê sua data de nascimento nem um documento de identidade.',
  panelSharesDiscreet:
    'Ao tocar no botão, **{provider}**, um serviço de idade, recebe o id da sua conta e seu idioma, mas não o nome desta comunidade. Ele mostra um sim ou não em privado e só repassa se você concordar. Ninguém aqui vê sua data de nascimento nem um documento.',
  panelDeadline: 'Novos membros têm {time} para fazer isso. Depois são removidos, e podem voltar.',
  panelClosed: 'Esta verificação de idade está desativada. Pergunte a um moderador como obter acesso.',
  adminNote: 'Dos administradores: {note}',
  askMember:
    '{member}, a moderação pede que você confirme que tem {age} anos ou mais. Só você pode usar este botão.',
  askBy: 'Faça isso até {date}.',
  noticeAge: '**Já é membro? Confirme que tem {age} anos ou mais até {date}.**',
  noticeCredential: '**Já é membro? Mostre esta credencial até {date}: {type}.**',
  untilThenRole:
    'Depois disso, {role} fica só para quem se verificou. Ninguém é removido, e você ainda pode se verificar mais tarde.',
  untilThenChat:
    'Depois disso, só quem se verificou poderá escrever aqui. Ninguém é removido, e você ainda pode se verificar mais tarde.',
  noticeCancelled: 'Os administradores cancelaram este prazo. Você não precisa fazer nada.',

  promptOutside:
    'Que bom que você pediu para entrar em **{community}**! A comunidade é para pessoas com {age} anos ou mais.',
  promptInside:
    'Boas-vindas a **{community}**, {member}! Aqui, novos membros precisam confirmar que têm {age} anos ou mais.',
  promptMuted:
    'Boas-vindas! Se você acabou de chegar, poderá escrever depois de confirmar que tem {age} anos ou mais.',
  promptUnchecked:
    'Não consegue mais escrever aqui? Agora os membros precisam se verificar. Toque no botão para voltar a escrever.',
  promptMutedCredential:
    'Boas-vindas! Se você acabou de chegar, poderá escrever depois de mostrar esta credencial: {type}.',
  startOverButton: 'Não apareceu nada? Comece aqui',
  promptProvider:
    'O botão abre uma conversa privada com **{provider}**, um serviço de verificação de idade, que recebe o ID da sua conta, seu idioma e o nome da comunidade. Ele mostra a você um sim ou um não e só repassa a resposta se você concordar. Ninguém na comunidade vê sua data de nascimento nem um documento de identidade.',
  promptDeadline: 'Você tem {time}. Depois disso, vou remover você, mas dá para voltar e tentar de novo.',
  promptCarried: 'Se você saiu e voltou, o tempo que já usou continua contando.',
  promptApproved: 'Se um admin aceitou seu pedido de entrada, o prazo desse pedido continua valendo.',
  promptLapses: 'Seu pedido fica aberto por {time}. Depois disso, você pode pedir de novo.',
  moreTimeButton: 'Preciso de mais tempo',
  moreTimeGiven: 'Sem problema. Agora você tem até {date}. Use /verify quando quiser.',
  moreTimeUsed: 'Você já usou seu tempo extra e tem até {date}. Depois disso, pode entrar de novo.',
  moreTimeNone: 'Você não tem prazo aqui. Use /verify quando quiser.',

  whichGate: 'Para qual você quer verificar sua idade?',
  whichProvider:
    'Qual serviço de verificação de idade você quer usar? Só entro em contato com o que você escolher.',
  noGateHere: 'Não há verificação de idade aqui. Um admin pode criar uma com /gate setup.',
  noGateInPrivate:
    'Não tenho nenhuma verificação pendente para você. Peça para entrar na comunidade ou use /verify lá.',
  gateClosed: 'Esta verificação de idade foi desativada. Tente /verify ou fale com a moderação.',
  noProvider:
    'Esta verificação está sem serviço de idade no momento. Peça a um admin para olhar /gate status.',

  checkSent:
    'Pedi para o bot de **{provider}** escrever para você. Abra a mensagem direta dele para continuar.',
  checkNoDm:
    'Não chegou? Use /consent para ver a mesma coisa aqui. Se você não tiver esse comando, adicione antes o bot abaixo.',
  checkCode:
    'Seu código é **{code}**. **{provider}** não sabe qual comunidade está perguntando, então só compartilhe se a pergunta mostrar este código.',
  checkPressAgain:
    'Sem mensagem? Adicione o bot de idade abaixo, permita mensagens diretas e aperte de novo.',
  checkInDm:
    'Você pode usar /consent em uma mensagem direta com o bot de idade. Se não tiver esse comando, adicione antes o bot abaixo.',
  checkNotHere: 'Se usar aqui, ele verá este servidor.',
  realBot: 'Confie apenas neste bot de {provider}: {bot}',
  checkDelayed:
    'Não consigo falar com **{provider}** agora. Vou continuar tentando. Se não chegar mensagem em alguns minutos, use /verify de novo.',
  checkElsewhere:
    '**{provider}** não tem bot nesta plataforma. Se você vinculou uma conta da outra, use /consent lá. Se não, fale com um admin.',
  checkTooManyAges:
    'Para proteger sua data de nascimento, **{provider}** responde a uma comunidade sobre no máximo três idades diferentes em 30 dias. Tente de novo mais adiante.',
  checkTooFast: 'São muitos pedidos para **{provider}**. Espere alguns minutos e tente de novo.',
  checkQueued:
    'Muita gente está se verificando agora, então você está na fila de **{provider}**. Isso não conta no seu prazo. Aviso quando for a sua vez, ou use /verify mais tarde.',
  checkRefused:
    '**{provider}** não aceitou meu pedido. A culpa não é sua. Avise um admin, para que quem opera o bot possa investigar.',

  alreadyAdmitted:
    'Sua idade já está verificada, então não há mais nada para compartilhar. Estou garantindo que você tenha acesso.',
  admittedUntil: 'Isso vale até {date}, e vou lembrar você antes.',
  joinWith: 'Você pode entrar por aqui: {link}',
  newsAdmitted: 'Sua idade foi verificada para **{community}**. Boas-vindas!',
  newsVerified: 'Sua verificação para **{community}** está pronta.',
  newsTooManyChats:
    'Sua verificação para **{community}** está pronta, mas o Telegram não deixa você entrar porque você está em grupos e canais demais. Saia de um e peça para entrar de novo.',
  newsApproving: 'Sua verificação para **{community}** está pronta. Vou aprovar seu pedido de entrada agora.',
  newsQueued:
    'Sua verificação para **{community}** está pronta e você está na fila: só posso liberar poucas pessoas por vez. Não precisa fazer nada. Aviso quando você entrar.',
  newsAfterScreening:
    'Sua verificação para **{community}** está pronta. Aceite as regras do servidor e eu libero seu acesso.',
  newsRefused:
    'Sua verificação para **{community}** está pronta, mas não consegui liberar seu acesso. Avisei os administradores e vou continuar tentando. Se nada acontecer hoje, fale com um moderador.',
  newsGrantDelayed:
    'Sua idade foi verificada para **{community}**, mas uma configuração de lá me impede de liberar seu acesso. Já avisei os admins. Você não precisa fazer nada: libero assim que for corrigido.',
  newsNo:
    'Agradeço a resposta. Ainda não posso liberar para você a parte de **{community}** com limite de idade, e a moderação não é informada do motivo. Use /verify de novo quando tiver a idade.',
  newsTermsChanged:
    '**{community}** mudou a verificação de idade enquanto você respondia. Verifique mais uma vez.',
  newsExpired: 'Sua verificação para **{community}** expirou. Verifique de novo para voltar.',
  newsRaised: '**{community}** agora exige mais. Verifique de novo para voltar.',
  newsProviderDropped:
    '**{community}** não aceita mais o serviço de idade que você usou. Verifique-se de novo para voltar.',
  newsCardReady: 'Chegou a sua vez de se verificar para **{community}**. Toque no botão para continuar.',
  newsWithdrawn:
    'Sua resposta para **{community}** foi retirada, então seu acesso terminou. Você pode verificar de novo.',
  newsRevoked: 'A moderação de **{community}** revogou seu acesso. Se achar que foi um engano, fale com ela.',
  newsTurnedAway:
    'O prazo para fazer a verificação em **{community}** acabou. Você pode entrar de novo e tentar outra vez.',
  newsRequestClosed:
    '**{community}** desativou a verificação de idade, então encerrei seu pedido. Peça um novo link aos administradores.',
  reminder: 'Sua verificação para **{community}** termina em {date}. Renove agora para manter seu acesso.',
  answerLost:
    'O serviço de idade precisou restaurar um backup e perdeu sua resposta. Você não fez nada de errado. Compartilhe mais uma vez.',
  remindersHow: 'Para garantir esse lembrete, toque no botão uma vez.',
  remindButton: 'Lembrar no privado',
  remindersOn:
    'Pronto. Vou escrever aqui antes de uma verificação vencer. /privacy mostra o que guardo sobre você.',
  reminderNotice:
    'A verificação de alguns membros termina em breve e não consegui avisá-los. Aperte o botão para conferir a sua no privado.',

  privacyIntro:
    'Nunca recebo sua data de nascimento. Guardo o ID da sua conta, seu idioma, os pedidos feitos para você e o sim ou não que você compartilhou. A moderação só vê os acessos liberados e revogados.',
  privacyNothing: 'Não guardo nada que identifique você. /verify inicia uma verificação de idade.',
  privacyErasing:
    'Ainda estou terminando de apagar seus dados. Guardo o id da sua conta só até seu acesso ou seu prazo acabar, e por no máximo 31 dias. Use /privacy mais tarde para conferir.',
  privacyAdmitted: '**{community}**: acesso liberado até {date}.',
  privacyNotAdmitted: '**{community}**: sem acesso liberado.',
  privacyRevoked:
    'A moderação revogou seu acesso. Apagar os dados não desfaz isso: mantenho um marcador codificado, que não mostra quem você é.',
  privacyErase:
    'Os detalhes estão no arquivo. Apagar os dados encerra seus acessos, o que pode tirar um cargo seu ou remover você de um grupo. O histórico de auditoria mantém as entradas, mas elas não levarão mais a você.',
  eraseButton: 'Apagar meus dados',
  erased:
    'Dados apagados. O que resta some assim que eu encerrar seu acesso. Você pode usar /verify de novo quando quiser.',

  legacyRequest:
    'Copie este pedido para o app de **{provider}**:\n{token}\nEle dará uma resposta para copiar. Envie-a para mim por mensagem privada em até 24 horas.',
  legacyTaken: 'Pronto, conferi sua resposta. Já conto o resultado.',
  legacyLater: 'Não consigo conferir isso agora. Nada se perdeu: envie de novo em alguns minutos.',

  adminPointer: 'Admins: usem /help na sua comunidade para ver seus comandos.',

  providerHelp:
    'Digo às comunidades "sim, tem a idade" ou "não", e só quando você concorda. Elas nunca veem sua data de nascimento.\n\n/consent mostra uma pergunta pendente.\n/enroll serve para me informar sua data de nascimento.\n/review pede a uma pessoa que confirme sua idade.\n/link vincula suas contas do Discord e do Telegram.\n/mydata mostra o que guardo, e /forget apaga.',
  consentCommand: 'Veja a pergunta de idade que espera por você',
  enrollCommand: 'Informe sua data de nascimento, no privado',
  dateOption: 'Sua data de nascimento, por exemplo 12 de abril de 1998',
  reviewCommand: 'Peça a um revisor para confirmar sua idade',

  cardQuestion: '**{community}** pergunta: você tem pelo menos {age} anos?',
  cardAskedBy: 'Pergunta enviada por {consumer}, sobre sua conta do {platform}.',
  cardDiscreet:
    'Esta comunidade não me informa o nome. Só continue se o bot dela acabou de mostrar o mesmo código.',
  cardAnswer: 'Sua resposta: **{answer}**',
  cardShared: '**Se você compartilhar, eles recebem:** esta resposta e em que ela se baseia ({assurance}).',
  cardNotShared: '**Eles nunca recebem:** sua data de nascimento, sua idade exata ou qualquer documento.',
  cardLasts: 'A comunidade pode considerá-la válida por {days}. Você pode retirá-la com /mydata.',
  cardWarnNo:
    '**Antes de compartilhar:** com a resposta "não" você não entra. A moderação não pode vê-la, mas quem opera o bot da comunidade pode. Se você não compartilhar, não ficam sabendo de nada.',
  cardChanged: 'Seu cadastro mudou desde aquela mensagem, então não compartilhei nada. Veja como está agora.',
  cardOthers: 'Há outras perguntas pendentes. Os botões estão abaixo.',
  cardNoRecord: 'Ainda não sei sua idade.',
  cardNoRecordNeeds: 'Ainda não sei sua idade, e a comunidade exige {needed}.',
  cardNeedsMore:
    'A comunidade exige mais do que tenho para esta conta.\nEla exige: {needed}.\nEu tenho: {actual}.',
  cardCannotTell: 'O que tenho não mostra se você já tem essa idade.',
  cardAskAgain:
    'Sua idade está confirmada, mas esta pergunta é anterior. Use /verify na comunidade de novo e você poderá compartilhar um sim.',
  cardWouldBeNo: 'Pelo que tenho, a resposta seria não. Nada foi compartilhado.',
  waysBelow: 'Escolha uma opção abaixo. Você não precisará me enviar nenhum documento.',
  waysNone: 'Não tenho como oferecer isso aqui. Pergunte à moderação da comunidade como confirmar sua idade.',
  shareButton: 'Compartilhar',
  declineButton: 'Não compartilhar',
  sharedYes: 'Compartilhado. Volte para **{community}**: seu acesso será liberado em breve.',
  sharedNo:
    'Compartilhado. **{community}** não vai liberar seu acesso por enquanto. Você pode verificar de novo quando tiver a idade.',
  declined:
    'Nada foi compartilhado, e ninguém é avisado da sua escolha. Se mudar de ideia, use /verify na comunidade.',
  alreadyShared: 'Você já respondeu a esta pergunta. /mydata mostra o que você compartilhou.',
  requestGone:
    'Essa pergunta não está mais aberta, então não compartilhei nada. Para receber outra, use /verify com o bot que perguntou.',
  nothingWaiting:
    'Não há perguntas pendentes. Aperte **Verificar minha idade** em uma comunidade ou envie /verify ao bot dela.',
  nowVerify: 'Agora aperte **Verificar minha idade** em uma comunidade ou use /verify lá.',

  enterDateButton: 'Informar minha data de nascimento',
  dateLabel: 'Sua data de nascimento',
  datePrompt: 'Envie sua data de nascimento, por exemplo 12 de abril de 1998.',
  retypeButton: 'Digitar de novo',
  confirmDateButton: 'Sim, está certa',
  enrollIntro:
    'Guardo sua data de nascimento criptografada. As comunidades só recebem um sim ou um não, e em que ele se baseia. Escolha uma opção abaixo.',
  enrollConfirm: 'Você nasceu em **{date}**?',
  enrollWhich: 'Isso pode ser mais de uma data. Qual é a sua data de nascimento?',
  enrollFinal: 'Confira bem. Depois de confirmar, você não poderá alterá-la por conta própria.',
  enrollSaved: 'Pronto, data salva.',
  enrollStale: 'Essa mensagem expirou, então não salvei nada. Use /enroll para começar de novo.',
  enrollAlready:
    'Já tenho sua idade, e você não pode alterá-la por conta própria. Ela aparece em /mydata. Se estiver errada, sua idade precisa ser confirmada de outra forma.',
  enrollNoSecondTry:
    'Esta conta já informou uma data antes, então sua palavra não basta para outra. Sua idade precisa ser confirmada de outra forma.',
  enrollOff:
    'Aqui sua palavra não basta para registrar sua data de nascimento. Sua idade precisa ser confirmada de outra forma.',
  enrollTooYoung:
    'Agradeço a sinceridade. Não posso ajudar menores de 13 anos, então não guardei sua data de nascimento e ninguém foi avisado. Se foi um engano, use /review.',
  enrollOutweighed:
    'Salvei isso, mas não vale, porque outra verificação indicou uma idade menor para esta conta. Se foi um engano, use /review.',
  enrollHeldBack:
    'Uma verificação anterior indicou uma idade menor para esta conta, então não salvei nada. Se foi um engano, use /review e tente de novo.',
  dateUnreadable: 'Não consegui ler isso como uma data.',
  dateIncomplete: 'Preciso do dia, do mês e do ano.',
  dateImpossible: 'Esse dia não existe no calendário.',
  dateInFuture: 'Essa data está no futuro.',
  dateTooOld: 'Essa data foi há mais de 120 anos.',
  dateExample: 'Escreva assim: 12 de abril de 1998 ou 1998-04-12.',

  reviewButton: 'Confirmar minha idade com um revisor',
  askReviewButton: 'Pedir uma revisão',
  reviewIntro:
    'Um revisor é uma pessoa que pode confirmar sua idade, da forma combinada na sua comunidade. Se você pedir uma revisão, os revisores poderão ver sua conta e qualquer data de nascimento sua que eu tenha. Por favor, não me envie documentos.',
  reviewNobody:
    'Este serviço ainda não tem revisores. Pergunte à moderação da comunidade como confirmar sua idade.',
  reviewAsked:
    'Seu código de revisão é {code}. Os revisores veem seu pedido por 7 dias, e você também pode passar o código a um deles. Quando terminarem eu aviso, ou use /consent.',
  reviewers: 'Revisores: {names}',
  reviewDeadline:
    'Se uma comunidade deu um prazo, toque lá em **Preciso de mais tempo**. Se ele acabar mesmo assim, entre de novo após a revisão.',
  cancelReviewButton: 'Cancelar meu pedido',
  reviewCancelled: 'Seu pedido foi cancelado. Você pode pedir de novo com /review.',
  reviewLapsed:
    'Desculpe, ninguém revisou sua idade em 7 dias. Use /review para pedir de novo e avise os moderadores de que você está esperando.',
  reviewUnreached:
    'Um revisor não conseguiu falar com você e fechou seu pedido. Permita as mensagens dele e use /review para pedir de novo.',
  reviewUnconfirmed:
    'Um revisor não conseguiu confirmar sua idade, então nada foi registrado. Pergunte aos moderadores o que aceitam e use /review de novo, ou veja outros meios com /enroll.',
  notReviewer: 'Só revisores podem fazer isso. Para ter sua idade confirmada, use /review sem nada depois.',
  reviewedNotice: 'Um revisor registrou sua idade. /mydata mostra o que guardo agora.',
  reviewedLate:
    'Se uma comunidade removeu você enquanto esperava, entre nela de novo primeiro. Sua revisão continua valendo.',
  verifiedNotice: 'Seu serviço de identidade confirmou sua idade. /mydata mostra o que guardo agora.',

  linkCommand: 'Vincule suas contas do Discord e do Telegram',
  linkCodeOption: 'O código que você recebeu na outra plataforma',
  linkCode:
    'Em até 10 minutos, envie isto para mim pela sua conta na outra plataforma:\n{command}\nDepois volte aqui para confirmar. Se eu não conseguir escrever para você, use /link de novo. Não passe o código a ninguém.',
  linkUnknownCode:
    'Esse código está errado, já foi usado ou expirou. Use /link na sua outra conta para receber outro.',
  linkQuestion:
    'Vincular esta conta à conta do {platform} **{name}** ({account})? Só faça isso se as duas forem suas: uma poderá responder pela outra.',
  linkReplaces: 'Isso substitui {account} e retira as respostas compartilhadas para essa conta.',
  linkButton: 'Vincular',
  linkNowOther:
    'Certo. Agora confirme na sua conta do {platform}. Se não houver mensagem, use /link lá de novo.',
  linkDone: 'Suas contas estão vinculadas. /consent em qualquer uma mostra as perguntas das duas.',
  linkOwnWord:
    'Na conta adicionada, sua idade se baseia só na sua palavra até ser checada lá. Use /review nessa conta.',
  linkSamePlatform:
    'Um vínculo une uma conta do Discord e uma do Telegram. Digite o código na outra plataforma.',
  linkAlready: 'Estas contas já estão vinculadas. Elas aparecem em /mydata.',
  linkNoRecord:
    'Ainda não tenho a idade de nenhuma das duas contas. Use antes /enroll ou /review em uma delas.',
  linkHasOwn:
    'Cada uma destas contas tem ou já teve um cadastro próprio, então não dá para vinculá-las. Você pode usar /review em cada uma.',
  linkCoolingOff: 'Você vinculou uma conta há pouco tempo. Poderá substituí-la a partir de {date}.',

  mydataCommand: 'Veja e exporte o que guardo, ou retire uma resposta',
  forgetCommand: 'Apague seu cadastro',
  providerPrivacy:
    'Quem me opera é **{provider}**. Guardo o ID da sua conta, seu idioma, sua data de nascimento (criptografada) e quais comunidades perguntaram sobre você. Não guardo nome nem documento. Uma comunidade só recebe um sim ou um não e em que ele se baseia, depois que você aperta Compartilhar.\n\n/mydata mostra e exporta tudo, e /forget apaga.',
  mydataAccounts: '**Suas contas:** {accounts}',
  mydataBorn: '**Data de nascimento:** {date} (base: {assurance})',
  mydataBound: '**Nascimento nesta data ou antes:** {date} (base: {assurance})',
  mydataAfter: '**Nascimento depois de:** {date} ({assurance})',
  mydataNoRecord: 'Não tenho sua data de nascimento. Você pode adicioná-la com /enroll ou /review.',
  mydataUnused:
    'Guardo uma verificação que não aceito mais. Ela está na exportação, e /enroll mostra outras opções.',
  mydataNoAnswers: 'Não tenho guardada nenhuma resposta que você tenha compartilhado.',
  mydataAnswers: '**Respostas que você compartilhou**',
  mydataAnswer: '{date}: "{answer}" a "pelo menos {age} anos?" para **{community}** ({consumer})',
  mydataWithdrawn: '{entry}, retirada',
  mydataNext: 'Retirar um sim encerra o acesso que ele deu. /forget apaga seu cadastro.',
  withdrawButton: 'Retirar: {community}',
  exportButton: 'Exportar',
  olderButton: 'Respostas anteriores',
  mydataExported:
    'Isto é tudo o que guardo sobre você. Inclui sua data de nascimento, então não mostre a ninguém.',
  withdrawn:
    'Resposta retirada. O motivo não é informado a **{community}**, e qualquer acesso que ela deu vai terminar. Você pode verificar lá de novo quando quiser.',
  withdrawnAlready: 'Essa resposta já foi retirada. /mydata mostra as demais.',
  forgetIntro:
    'Isso retira as respostas que você compartilhou, então você perde o acesso que elas deram. Passes e respostas coladas não podem ser retirados. Depois, isso apaga sua data de nascimento e seu histórico, nesta conta e em qualquer conta vinculada.',
  forgetRemains:
    'Por {days}, mantenho só marcadores codificados, sem nome, conta ou data. Eles impedem que uma lista de membros adicione você de novo e que sua identidade seja usada em outra conta. Também significam que **sua palavra não bastará mais para registrar uma data**: para voltar, um revisor ou um serviço de identidade terá que confirmar sua idade.',
  forgetNumbers:
    'Também mantenho o número de cada resposta que retiro, sem a sua conta, para que ela continue retirada.',
  forgetChild:
    'Se alguma vez foi constatado que você tinha menos de 13 anos, um marcador codificado disso fica por 18 anos.',
  erasedInBackups:
    'Os dados apagados ficam nos meus backups diários por cerca de {days}, ou mais se eu ficar fora do ar.',
  erasedInCopies:
    'Se quem me opera guarda backups próprios, os dados apagados ficam neles até que sejam excluídos.',
  forgetButton: 'Apagar meu cadastro',
  forgotten:
    'Seu cadastro foi apagado. Para apagar o que uma comunidade guarda, use /privacy com o bot dela.',

  identifyButton: 'Usar {service}',
  signInOffer:
    'Entre com **{service}** para confirmar sua idade. Guardo só sua data de nascimento ou sua idade: nem nome, nem documento. O link funciona uma vez, por 15 minutos. Não o passe a ninguém.',
  signInButton: 'Entrar',
  pageTitle: 'Confirme sua idade',
  pageVouchFor: 'Isso vai confirmar a idade da conta do {platform} **{name}** ({account}).',
  pageOnlyYours: 'Continue só se essa conta for sua. Se alguém mandou você para cá, feche a página.',
  pageContinue: 'Continuar para {service}',
  pageDone:
    'Pronto, sua idade está confirmada. Feche esta página e volte à conversa. Se não houver mensagem, use /consent.',
  pageStale:
    'Esta página já foi usada, expirou ou foi iniciada em outro navegador. Abra o link mais recente do chat, ou use /enroll lá para receber outro.',
  pageFailed: 'O login não foi concluído, e nada foi salvo. Use /enroll na conversa para tentar de novo.',
  pageNoAge:
    'O serviço não confirmou que você tem a idade necessária. Se for um engano, use /review no chat.',
  pageIdentityUsed:
    'Esta identidade já confirma outra conta. Se você ainda a usa, use /review para esta. Se você a perdeu, passe o nome ou id dela a quem opera este bot e peça para liberar sua identidade. Os administradores da comunidade sabem quem é.',
  ageAppButton: 'Usar meu app de idade da UE',
  ageAppOffer:
    'Seu app de idade da UE só vai me dizer se você tem pelo menos {age} anos. Abra o link no celular que tem o app. Ele funciona uma vez, por 15 minutos. Não o compartilhe.',
  goOnButton: 'Continuar',
  ageAppAsks:
    'Seu app vai receber uma só pergunta: **você tem pelo menos {age} anos?** Ele não envia nome nem data de nascimento.',
  ageAppOpenButton: 'Abrir meu app de idade',
  ageAppBrowserButton: 'Perguntar por este navegador',
  ageAppBrowserFailed: 'O navegador não recebeu resposta. Tente de novo ou abra o app no celular.',
  ageAppNoApp:
    'Se nada abrir, este aparelho não tem um app de idade da UE. Use /enroll no chat para ver outras opções.',
  ageAppNotice: 'Seu app de idade confirmou sua idade. /mydata mostra o que guardo agora.',
  ageAppYounger:
    'Seu app diz que você ainda não tem essa idade. Anotei isso, e nenhuma comunidade é avisada. Se você já fez aniversário, renove a prova no app e use /enroll no chat.',
  pageUnreadable:
    'Não consegui verificar o que seu app enviou, então nada foi salvo. Use /enroll no chat para tentar de novo ou escolher outra opção.',
  pageExpired:
    'A prova do seu app está fora da validade, então nada foi salvo. Renove-a no app e use /enroll no chat.',
  pageUntrusted:
    'Esse app não é aceito aqui, então nada foi salvo. Use /enroll no chat para escolher outra opção.',
  ageAppNoAnswer:
    'Seu app não deu resposta para essa idade, então nada foi salvo. Use /enroll no chat para tentar de novo ou escolher outra opção.',
  pageUnavailable:
    'Desculpe, não consigo verificar isso agora, então nada foi salvo. Use /enroll no chat para tentar mais tarde ou escolher outra opção.',
  pageClock:
    'Um relógio está errado, provavelmente o meu, então nada foi salvo. A culpa não é sua. Use /enroll no chat para tentar de novo em alguns minutos e, se continuar assim, avise os administradores da comunidade.',
  pageOneMore: 'Isto foi iniciado em outro navegador. Confirme só se foi você quem iniciou, para esta conta.',
  pageConfirmButton: 'Sim, esta é minha conta',
  startAgainButton: 'Começar de novo',
  signInExplained:
    'Você vai entrar com **{service}**. Guardo só sua data de nascimento ou sua idade: nem nome, nem documento. Sua identidade só pode ser usada em uma conta.',
  ageAppAccepted: 'Só estes apps funcionam aqui:',
  ageAppEntry: '**{country}** – {apps}',
  ageAppBrowserWay:
    'Este navegador também pode perguntar ao app por você, mesmo que ele esteja em outro celular.',
  passportButton: 'Usar meu passaporte ou identidade',
  passportOffer:
    'O app gratuito Yivi lê o chip do seu passaporte ou da sua identidade e me diz se você tem pelo menos {age} anos. Ninguém aqui vê o documento. O link explica cada passo e funciona por 2 horas. Não o compartilhe.',
  passportHigherAge:
    'O Yivi não tem resposta para {needed} anos, então pergunto sobre {age}. Se você tem menos que isso, use /enroll no chat para escolher outra opção.',
  passportOneAccount:
    'Aqui um documento confirma **uma só conta**, então o app também me envia o número e o país dele. Guardo só um marcador codificado desses dados.',
  passportNeedsTitle: 'Do que você precisa',
  passportNeeds:
    'Um passaporte ou uma identidade com chip, ou uma habilitação holandesa, e um celular que leia chips (NFC). Quase todo celular que paga por aproximação serve.',
  passportStepApp: 'Baixe o app gratuito Yivi em {link}. Ele está em inglês, holandês e alemão.',
  passportStepAdd: 'No app, adicione seu documento. Ele vai pedir para escaneá-lo e encostar o celular nele.',
  passportStepBack: 'Volte e toque em **Continuar**. Sem pressa: o link do chat funciona por 2 horas.',
  passportSeesTitle: 'Quem vê o quê',
  passportSees:
    '**O servidor do Yivi** lê o chip uma vez, incluindo a foto.\n**Eu fico sabendo** se você tem pelo menos {age} anos, o tipo de documento e a semana em que você o adicionou. Não recebo nome, foto nem data de nascimento.\n**A comunidade** não sabe de nada até você tocar em Compartilhar no chat.',
  passportUnknownParty:
    'O app vai avisar que não conhece quem está perguntando. Isso é normal, desde que ele mostre **{host}**.',
  passportOpen: 'Abra o app Yivi e responda à pergunta. Depois ele traz você de volta.',
  passportOpenButton: 'Abrir o app Yivi',
  passportOtherLink: 'Nada abre? Tente este link',
  passportOtherDevice: 'O app está em outro celular',
  passportScan: 'Abra o app Yivi no celular e escaneie este código com ele. Esta página avança sozinha.',
  passportThisDevice: 'O app está neste aparelho',
  passportNoApp: 'Ainda não tem o app? Baixe em {link}, adicione seu documento e volte. Esta página espera.',
  passportPair: 'Seu app agora mostra 4 dígitos. Digite-os aqui, para eu saber que é o seu celular.',
  passportPinLabel: 'Os dígitos do seu app',
  passportWrongPin: 'Esses não são os dígitos que enviei. Confira de novo.',
  passportPairingFailed:
    'Os dígitos não conferem, então nada foi salvo. Comece de novo e escaneie o novo código.',
  passportInApp: 'Agora responda à pergunta no app Yivi.',
  passportAnswered:
    'Seu app respondeu. Termine na página que ele abrir e volte ao chat. Se não abriu nenhuma, comece de novo.',
  passportNoAnswer:
    'O app não enviou resposta, então nada foi salvo. Se ele ainda não tem seu documento, adicione-o primeiro. Depois comece de novo pelo link do chat, ou use /enroll lá para escolher outra opção.',
  passportOldApp: 'Não consigo falar com esta versão do app Yivi. Atualize-o e comece de novo.',
  passportNotice: 'Seu documento confirmou sua idade. /mydata mostra o que guardo agora.',
  passportYounger:
    'Quando você adicionou o documento, ainda não tinha essa idade. Anotei isso, e nenhuma comunidade é avisada. Se você já fez aniversário, adicione-o de novo ao app e use /enroll no chat.',
  passportCannotTell:
    'O Yivi só pôde responder para uma idade maior do que a que você precisa, então lá isso não pesa contra você. Talvez você tenha a idade: use /enroll no chat para escolher outra opção.',

  answerCommand: 'Responda a um pedido que você copiou de um app Kyuix',
  answerHow:
    'Se um app deu a você um código de pedido longo, use /answer seguido desse código. Para uma pergunta de uma comunidade, use /consent.',
  pastedUnsigned:
    'Você colou este pedido, então não consigo conferir quem realmente o fez. Quem receber a resposta de você poderá usá-la, e você não poderá retirá-la.',
  pastedShared: '**Se você compartilhar, eles recebem:** só esta resposta.',
  pastedSigned:
    'Aqui está sua resposta assinada. Copie-a inteira e cole onde você recebeu o pedido:\n{token}',
  pastedTooManyAges:
    'Para proteger sua data de nascimento, respondo a pedidos colados sobre no máximo três idades diferentes em 30 dias. Tente este mais adiante.',

  ...ptCredentials,
};
