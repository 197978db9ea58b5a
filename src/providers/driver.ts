// The interface of a driver, which wraps one provider's SDK, and the endpoint that it is given.

import type { ProviderName } from '../contracts/config.js';
import type { ModelRequest } from '../contracts/model.js';

/** What Ghost would like to send, and can do without when a server refuses it. */
export type Extra = 'temperature' | 'schema' | 'effort' | 'usage' | 'limit-name' | 'stream';

export interface CompletionRequest extends ModelRequest {
  model: string;
  temperature: number;
  without: ReadonlySet<Extra>;
  signal: AbortSignal;
}

export interface Completion {
  text: string;
  end: 'finished' | 'cut-off' | 'refused';
  tokens?: { input: number; output: number };
}

export interface ListedModel {
  name: string;
  /** A local server would pass the prompt on to the cloud. */
  remote?: boolean;
}

/** One attempt through one SDK. It throws what the SDK throws, and never retries. */
export interface Driver {
  complete(call: CompletionRequest): Promise<Completion>;
  listModels(signal: AbortSignal): Promise<ListedModel[]>;
}

/** A failed reply, in the shape of the SDKs' own errors. */
export class ReplyError extends Error {
  constructor(
    message: string,
    readonly status?: number,
    readonly headers?: Headers,
  ) {
    super(message);
  }
}

export type ModelProvider = Exclude<ProviderName, 'builtin'>;

export interface Setting {
  value: string;
  /** For messages, such as `GROQ_API_KEY in .env`. */
  source: string;
  /** False for the project's files, which may have come with a clone. */
  trusted: boolean;
}

export interface Endpoint {
  provider: ModelProvider;
  title: string;
  url: string;
  urlSource: string;
  key?: Setting;
  /** Missing when it is for Ghost to pick. */
  model?: string;
}
