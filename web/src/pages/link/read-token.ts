/** What is left of a link's token: the id of its challenge, and the whole token unless it was cut short. */
export interface LinkToken {
  id?: string;
  token?: string;
}

/**
 * Finds the token anywhere in an address. Mail gateways and chat apps drop or escape its `#`, wrap its line, and add
 * punctuation or tracking parameters after it.
 */
export function readToken(address: string): LinkToken {
  const plain = address
    .replace(/%(?:25)*([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
    .replace(/[^!-~]/g, '');
  const [, id, secret] =
    /(?:verify[\W_]*|#)([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})(?:\.([\w-]{43}))?/i.exec(plain) ?? [];
  return { id: id?.toLowerCase(), token: id && secret && `${id}.${secret}` };
}
