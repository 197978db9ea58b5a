// Tells the text of errors and logs from the values that a test should check.

const loggers = /^_{0,2}(?:console|log|logger|logging|warnings)$/i;
const logFunctions = /^_{0,2}(?:print|pprint|debug|warn|warning|emitWarning|deprecate)$/;
const logLevels = /^(?:log|debug|trace|info|warn|warning|error|exception|critical|fatal|dir|table)$/;

/** A test that pins the wording of an error or a log line is brittle, so no mutant asks for one. */
export function takesMessage(callee: string): boolean {
  const [name = '', receiver] = callee.slice(-200).split(/\??\./).reverse();
  if (/^(?:[A-Z]\w*)?(?:Error|Exception|Warning)$/.test(name)) return true;
  if (receiver === undefined) return logFunctions.test(name);
  return name === 'emitWarning' || (loggers.test(receiver.trim()) && logLevels.test(name));
}

export function isMessageName(variable: string): boolean {
  return /msg|message|err|exc|reason|detail/i.test(variable);
}

export function isErrorClassName(name: string): boolean {
  return /(?:Error|Exception|Warning)$/.test(name);
}
