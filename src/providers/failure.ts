// Classifies what an SDK throws, which decides whether Ghost retries.

import { errorMessage, GhostError } from '../project/error.js';
import type { Extra } from './driver.js';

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
