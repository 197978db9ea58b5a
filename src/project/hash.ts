/** Tells texts apart; not meant to withstand an adversary. */
export function shortHash(...parts: string[]): string {
  return hashBytes(parts.join('\0'));
}

export function hashBytes(content: Buffer | string): string {
  // Loaded here because `ghost status` needs no hash, and must start at once.
  return process
    .getBuiltinModule('node:crypto')
    .createHash('sha256')
    .update(content)
    .digest('hex')
    .slice(0, 16);
}
