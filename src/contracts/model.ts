// An AI model, as the rest of Ghost sees it.
export interface Message {
  role: 'user' | 'assistant';
  content: string;
}

export interface ModelRequest {
  /** The same for every call of one kind, so that providers can cache it. */
  system: string;
  messages: Message[];
  maxOutputTokens: number;
  /** Asks for JSON of this shape, where the provider can enforce it. */
  schema?: Record<string, unknown>;
  signal?: AbortSignal;
}

export type ModelReply =
  /** Reasoning is already stripped. `cutOff`: it ended at the output limit. */
  | { status: 'answered'; text: string; cutOff: boolean; tokens: { input: number; output: number } }
  /** This one request got nothing: refused, empty or too long. Others may do better. */
  | { status: 'declined'; reason: string }
  /** An outage, a wrong key, a retired model or a spent budget. The user has been told, once. */
  | { status: 'unavailable' };

/** A provider with the rate limit, retries, time-out and daily budget around it. */
export interface Model {
  /** Rejects only when the request's signal aborts. */
  ask(request: ModelRequest): Promise<ModelReply>;
}
