import { importOf, type Taken } from '../common/shape.js';

/** A package's parts are in small letters, so from the first capital on the path is that of a class or its member. */
export function jvmImport(parts: string[], alias?: string): Taken {
  const first = parts.findIndex((part) => /^[A-Z]/.test(part));
  if (first < 0) return importOf(parts, alias);
  const name = parts.slice(first).join('.').replace(/\.\*$/, '');
  return {
    specifier: parts.slice(0, first).join('.'),
    bindings: [{ name, local: alias ?? parts.at(-1) ?? '' }],
  };
}
