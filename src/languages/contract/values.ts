/** What the built-in generator needs to know of a language's types and literals. */
export type Values = object;
