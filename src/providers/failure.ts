// Classifies what an SDK throws, which decides whether Ghost retries, and words it for the user.

import { errorMessage, GhostError } from '../project/error.js';
import { catalogue } from './catalogue.js';
import type { Endpoint, Extra } from './driver.js';

export interface ProviderFailure {
  kind: 'outage' | 'rate-limit' | 'too-long' | 'filtered' | 'quota' | 'key' | 'model' | 'address' | 'request';
  status?: number;
  /** The server's words or the system's. They may quote a key. */
  detail: string;
  retryAfterMs?: number;
}

interface ErrorReply {
  status: number;
  /** The message with the body's codes. */
  text: string;
}

const goneModel =
  /not.found|not exist|decommission|retired|deprecated|no longer|not a valid|invalid.model|unknown.model/i;
const filtered = /content.(filter|policy)|moderation|flagged|json_validate_failed/i;
const spentQuota = /insufficient_quota|credit.balance|spend.limit|usage.limits?|billing_(error|hard_limit)/i;
const overflow =
  /context.(length|size|window|overflow)|(prompt|input|request)( is)? too (long|large)|n_ctx|reduce the length/i;

/** The first rule that matches decides. Status 0: no reply, or a failure inside one. */
const rules: [ProviderFailure['kind'], (reply: ErrorReply) => boolean][] = [
  ['quota', ({ status, text }) => status === 402 || spentQuota.test(text)],
  ['too-long', ({ status, text }) => status === 413 || (status !== 401 && overflow.test(text))],
  ['filtered', ({ text }) => filtered.test(text)],
  ['key', ({ status }) => status === 401 || status === 403],
  ['rate-limit', ({ status }) => status === 429],
  ['outage', ({ status }) => status === 0 || status === 408 || status === 409 || status >= 500],
  ['model', ({ status, text }) => /model(?!s)/i.test(text) && (status === 404 || isAboutGoneModel(text))],
  ['address', ({ status }) => status < 400 || status === 404 || status === 405],
];

const extraNames: [Extra, RegExp][] = [
  ['temperature', /temperature/i],
  ['schema', /response_format|schema|structured output|grammar|\bformat\b/i],
  ['effort', /effort|think/i],
  ['usage', /stream_options|include_usage/i],
  ['limit-name', /max_completion_tokens/i],
  ['stream', /\bstream(ing)?\b/i],
];

const startWith: Partial<Record<Endpoint['provider'], string>> = {
  ollama: 'Start it with `ollama serve`',
  lmstudio: 'Start its server with `lms server start`',
  custom: 'Start the server',
};

/** Reads the error of any of the SDKs. */
export function classifyFailure(error: unknown): ProviderFailure {
  if (error instanceof GhostError) throw error;
  const thrown = Object(error) as { status?: number; headers?: Headers; error?: unknown };
  const body = Object(thrown.error) as { code?: unknown; message?: unknown; error?: { message?: unknown } };
  const status = thrown.status ?? (typeof body.code === 'number' ? body.code : undefined);
  const detail = String(body.error?.message ?? body.message ?? rootCause(error));
  const text = `${detail} ${JSON.stringify(body)}`.slice(0, 4000);
  const kind = rules.find(([, matches]) => matches({ status: status ?? 0, text }))?.[0] ?? 'request';
  return { kind, status, detail, retryAfterMs: parseRetryDelay(thrown.headers) };
}

/** What to leave out next: what the server named, else the extras that servers most often lack. */
export function extrasToDrop({ detail }: ProviderFailure, dropped: ReadonlySet<Extra>): Extra[] {
  const named = extraNames.find(([extra, name]) => !dropped.has(extra) && name.test(detail));
  const suspects: Extra[] = named ? [named[0]] : ['schema', 'effort', 'usage'];
  return suspects.filter((extra) => !dropped.has(extra));
}

/** "`temperature` is deprecated for this model" is about the parameter. */
function isAboutGoneModel(text: string): boolean {
  return goneModel.test(text) && !/temperature|max_tokens|response_format|effort|parameter/i.test(text);
}

function rootCause(error: unknown): string {
  if (error instanceof AggregateError) return rootCause(error.errors[0]);
  return error instanceof Error && error.cause ? rootCause(error.cause) : errorMessage(error);
}

function parseRetryDelay(headers: Headers | undefined): number | undefined {
  const value = headers?.get('retry-after');
  if (!value) return undefined;
  const ms = Number.isNaN(Number(value)) ? Date.parse(value) - Date.now() : Number(value) * 1000;
  return Number.isNaN(ms) ? undefined : Math.max(0, ms);
}

/** The cause on one line and the remedy on the next. */
export function explain(
  failure: ProviderFailure,
  endpoint: Endpoint,
  redact: (text: string) => string,
): GhostError {
  const { title, url, key, provider } = endpoint;
  const said = quote(failure, endpoint, redact);
  const checkAddress = `check the address (from ${endpoint.urlSource})`;
  const problem = (code: string, cause: string, remedy: string) =>
    new GhostError(code, `${cause}\n${remedy}.`);
  switch (failure.kind) {
    case 'model':
      return missingModel(endpoint);
    case 'key': {
      // The reply is not quoted: providers echo a part of the key in it.
      const refused = key ? `the key (${key.source})` : 'a request without a key';
      const remedy = key?.trusted
        ? 'Set that variable to a key that may use this model'
        : 'Save a key that may use this model with `ghost config`';
      return problem('provider-key', `${title} refused ${refused} with status ${failure.status}.`, remedy);
    }
    case 'quota':
      return problem(
        'provider-quota',
        `${title} has no credit or quota left ${said}.`,
        'Check your plan and billing there',
      );
    case 'rate-limit':
      return problem(
        'provider-unavailable',
        `${title} is holding back requests under its rate limit ${said}.`,
        'Wait, or lower rate_limit_rpm under [ai] in ghost.toml',
      );
    case 'outage':
      return problem(
        'provider-unavailable',
        `${title} is not answering at ${url} ${said}.`,
        failure.status
          ? 'Check its status or its log'
          : `${startWith[provider] ?? 'Check the network'}, or ${checkAddress}`,
      );
    case 'address':
      return problem(
        'provider-address',
        isRedirect(failure)
          ? `${url} redirects, and Ghost does not follow.`
          : `${url} does not serve the API ${said}.`,
        `Please ${checkAddress}${catalogue[provider].addedPath ? '' : '; it usually ends in /v1'}`,
      );
    default:
      return problem(
        'provider-request',
        `${title} rejected the request ${said}.`,
        'Pick another model with `ghost config`',
      );
  }
}

export function missingModel({ provider, title, model }: Endpoint): GhostError {
  if (provider === 'ollama') {
    const message = `Ollama is running, but has no model "${model}".\nRun \`ollama pull ${model}\`, or pick another with \`ghost config\`.`;
    return new GhostError('provider-model', message);
  }
  const current = catalogue[provider].cloud?.defaultModel;
  const remedy =
    current && current !== model ? `Run \`ghost config --set-model ${current}\`, or pick` : 'Pick';
  const message = `${title} has no model "${model}"; it may have been retired.\n${remedy} another with \`ghost config\`.`;
  return new GhostError('provider-model', message);
}

/** The server's words in brackets: short, on one line, and without the key. */
export function quote(
  { status, detail }: ProviderFailure,
  { key }: Endpoint,
  redact: (text: string) => string,
): string {
  const masked = redact(key ? detail.replaceAll(key.value, '[redacted]') : detail);
  const words = masked
    .replace(`${status} `, '')
    .replace(/[\s\p{C}]+/gu, ' ')
    .trim()
    .slice(0, 200);
  return `(${[status, words.startsWith('<') ? 'a web page' : words.replace(/\.$/, '')].filter(Boolean).join(': ')})`;
}

function isRedirect({ status = 0 }: ProviderFailure): boolean {
  return status >= 300 && status < 400;
}
