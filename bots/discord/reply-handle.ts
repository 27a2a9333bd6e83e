/** What the rules keep of an interaction, as one opaque string, for its 15 minutes. */
export interface ReplyHandle {
  applicationId: string;
  token: string;
  /** They had passed the server's own screening, which saves a call when granting. */
  screened: boolean;
}

export function packHandle({ applicationId, token, screened }: ReplyHandle): string {
  return [applicationId, token, Number(screened)].join(' ');
}

export function unpackHandle(handle: string | undefined): ReplyHandle | undefined {
  const [applicationId, token, screened] = handle?.split(' ') ?? [];
  return applicationId && token ? { applicationId, token, screened: screened === '1' } : undefined;
}
