/** Tells texts apart; not meant to withstand an adversary. */
export function shortHash(...parts: string[]): string {
  // Loaded here because `ghost status` needs no hash, and must start at once.
  return process
    .getBuiltinModule('node:crypto')
    .createHash('sha256')
    .update(parts.join('\0'))
    .digest('hex')
    .slice(0, 16);
}
