import type { Failure } from '../../contracts/results.js';

export function describe({ type, kind, message }: Failure): string {
  return type && kind !== 'assertion' && !message.startsWith(type)
    ? `${type}: ${message}`.replace(/: $/, '')
    : message;
}
