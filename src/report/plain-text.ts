// Keeps text from code or from a model from steering a terminal or a CI service.

// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is this file's job
const colourCodes = /\x1b\[[\d;:]{0,64}m/g;
// biome-ignore lint/suspicious/noControlCharactersInRegex: as above
const controls = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

/**
 * Text that cannot steer a terminal or reorder a line. Colour codes, common in a runner's output, go;
 * every other control character but newline and tab is spelled out, so that nothing is hidden.
 */
export function plainText(text: string): string {
  return escapeControls(text.replace(colourCodes, '').replaceAll('\r\n', '\n'));
}

/** For a name or a path, which must not be able to start a line of its own. */
export function plainLine(text: string): string {
  return plainText(text).replaceAll('\n', '\\n').replaceAll('\t', '\\t');
}

/** Uses JSON's own escape, so a line of JSON keeps its value. */
export function escapeControls(text: string): string {
  return text.replace(controls, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

const verbs = '(?:add|set|save|remove|stop|internal)-[a-z-]+|debug|notice|warning|error|(?:end)?group|echo';
const leadingCommand = new RegExp(`^([^\\S\\n]*):(?=:(?:${verbs})(?: .*)?::)`, 'gim');

/**
 * Text that a CI service cannot take for a command. GitHub's runner obeys `::error::` at the start of a line, even
 * indented, and `##[error]` anywhere in one; Azure's obeys `##vso[`. The escape is JSON's, so JSON keeps its value.
 */
export function escapeCiCommands(text: string): string {
  return text.replace(leadingCommand, '$1\\u003a').replace(/#(?=#(?:vso)?\[)/g, '\\u0023');
}
