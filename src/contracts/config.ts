// The schema of ghost.toml.
import * as z from 'zod';
import { allowedBaseUrl, parseBaseUrl } from './base-url.js';

export const providerNames = [
  'builtin',
  'ollama',
  'groq',
  'anthropic',
  'openai',
  'lmstudio',
  'openrouter',
  'custom',
] as const;
export type ProviderName = (typeof providerNames)[number];

// Each key's description says what is allowed, for the message about a wrong value.
const word = z.string().trim().toLowerCase();
const text = z
  .string()
  .trim()
  .transform((value) => value || undefined)
  .optional()
  .describe('text in quotes');
const list = z.array(z.string()).default([]).describe('a list of quoted texts, such as ["a", "b"]');
const choice = word.default('auto').describe('a name in quotes');
const enabled = z.boolean().default(true).describe('true or false, without quotes');

function whole(min: number, max: number, fallback: number) {
  return z.int().min(min).max(max).default(fallback).describe(`a whole number from ${min} to ${max}`);
}

function between(min: number, max: number, fallback: number) {
  return z.number().min(min).max(max).default(fallback).describe(`a number from ${min} to ${max}`);
}

const texts = z
  .preprocess((value) => (typeof value === 'string' ? [value] : value), z.array(z.string().trim().min(1)))
  .default([])
  .describe('text in quotes, or a list of such');

const pathPatterns = texts
  .refine(({ length }) => length > 0)
  .describe('a path pattern, such as "src/api/**", or a list of them');

/** One `[[patterns]]` table. */
export const patternSchema = z.object({
  match: pathPatterns,
  goal: text,
  rules: texts,
  output: text,
  example: text,
  fixtures: texts,
  mocks: texts,
  references: texts,
});

/** One `[[triggers]]` table. */
export const triggerSchema = z.object({ files: pathPatterns, tests: pathPatterns });

export const serviceNames = ['postgresql', 'redis'] as const;
export type ServiceName = (typeof serviceNames)[number];

/** One `[[services]]` table. It has either `use` or `command`. */
export const serviceSchema = z.object({
  use: word
    .transform((name) => (name === 'postgres' ? 'postgresql' : name))
    .pipe(z.enum(serviceNames))
    .optional()
    .describe('"postgresql" or "redis". For another service, give `command` and `port` instead'),
  command: text,
  port: z.int().min(1).max(65_535).optional().describe('a whole number from 1 to 65535, without quotes'),
  url_from: text
    .refine((name) => name === undefined || /^[A-Za-z_]\w*$/.test(name))
    .describe('the name of a variable, such as "DATABASE_URL"'),
  user: text,
  password: text,
  database: text,
});

export const sectionsSchema = z.object({
  project: z.object({ name: text, language: choice }).prefault({}),
  ai: z
    .object({
      provider: word
        .pipe(z.enum(providerNames))
        .default('builtin')
        .describe(`one of ${providerNames.join(', ')}`),
      model: text,
      base_url: text
        .refine((url) => url === undefined || parseBaseUrl(url) !== undefined)
        .describe(allowedBaseUrl),
      api_key: text,
      rate_limit_rpm: z
        .number()
        .min(0)
        .optional()
        .describe('a number of requests a minute, or 0 for no limit'),
      temperature: between(0, 2, 0.1),
      max_retries: whole(0, 20, 3),
      max_tokens_per_day: z.int().min(0).optional().describe('a whole number, 0 or more'),
      max_prompt_tokens: whole(500, 1_000_000, 3000),
      timeout_seconds: between(0.1, 86_400, 600),
    })
    .prefault({}),
  scanner: z
    .object({ ignore_dirs: list, ignore_files: list, max_file_kb: whole(1, 10_240, 512) })
    .prefault({}),
  tests: z
    .object({
      framework: choice,
      output_dir: text,
      auto_heal: enabled,
      max_heal_attempts: whole(0, 10, 3),
      use_judge: enabled,
      timeout_seconds: between(1, 600, 15),
      seed: whole(0, 1_000_000_000, 0),
      search_seconds: between(0.1, 600, 20),
      live_seconds: between(0, 3600, 120),
      setup: text,
      command: text,
      report: text,
    })
    .prefault({}),
  watcher: z
    .object({
      debounce_seconds: between(0, 86_400, 2),
      write_tests: enabled,
      map_tests: enabled,
      keep_warm_minutes: between(0, 1440, 15),
      patterns: list,
    })
    .prefault({}),
  notify: z.object({ desktop: enabled }).prefault({}),
});

export const configSchema = sectionsSchema.extend({
  patterns: z.array(patternSchema).default([]),
  services: z.array(serviceSchema).default([]),
  triggers: z.array(triggerSchema).default([]),
});

export type Pattern = z.infer<typeof patternSchema>;
export type ServiceConfig = z.infer<typeof serviceSchema>;
export type Config = z.infer<typeof configSchema>;
