import { z } from 'zod';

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

const word = z.string().trim().toLowerCase();
const words = z.array(z.string());

export const configSchema = z.object({
  project: z.object({ name: z.string().optional(), language: word.default('auto') }).prefault({}),
  ai: z
    .object({
      provider: word.pipe(z.enum(providerNames)).default('builtin'),
      model: z.string().optional(),
      base_url: z.string().optional(),
      api_key: z.string().optional(),
      rate_limit_rpm: z.number().positive().optional(),
      temperature: z.number().min(0).max(2).default(0.1),
      max_retries: z.int().min(0).max(20).default(3),
      max_tokens_per_day: z.int().min(0).optional(),
      max_prompt_tokens: z.int().min(500).default(3000),
      timeout_seconds: z.number().positive().default(600),
    })
    .prefault({}),
  scanner: z
    .object({
      ignore_dirs: words.default([]),
      ignore_files: words.default([]),
      max_file_kb: z.int().min(1).max(10_240).default(512),
    })
    .prefault({}),
  tests: z
    .object({
      framework: word.default('auto'),
      output_dir: z.string().optional(),
      auto_heal: z.boolean().default(true),
      max_heal_attempts: z.int().min(0).max(10).default(3),
      use_judge: z.boolean().default(true),
      timeout_seconds: z.number().min(1).max(600).default(15),
    })
    .prefault({}),
  watcher: z
    .object({ debounce_seconds: z.number().min(0).default(2), patterns: words.default([]) })
    .prefault({}),
  notify: z.object({ desktop: z.boolean().default(true) }).prefault({}),
});

export type Config = z.infer<typeof configSchema>;
