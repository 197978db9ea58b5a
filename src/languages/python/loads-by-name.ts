/** Signs that code reaches other code by no import that the graph can follow. */

const computedImport =
  /\b(?:import_module|import_string|__import__|spec_from_file_location|autodiscover\w*)\(/;
const runsModules = /\brunpy\b|\bsys\.executable\b/;
/** Django finds models, commands, template tags and middleware through its settings. */
const usesDjango = /^(?:from|import) (?:django|rest_framework)\b/m;

export function loadsByName(text: string, isTest: boolean): boolean {
  if (isTest && /\bsubprocess\b/.test(text)) return true;
  return [computedImport, runsModules, usesDjango].some((sign) => sign.test(text));
}
