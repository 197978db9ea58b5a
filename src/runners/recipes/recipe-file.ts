// What the readers of Makefiles and justfiles share.

/** What Ghost reads of a Makefile or a justfile. Nothing in either is ever run. */
export interface BuildRecipe {
  /** The recipes that run first. */
  needs: string[];
  /** Shell commands, with the file's variables filled in. */
  lines: string[];
}

export type Recipes = Map<string, BuildRecipe>;

/** Stands in a command for a value that only running something would tell. */
export const unknownValue = '%unknown%';

/** With each line that ends in a backslash joined to the next. */
export function logicalLines(text: string): string[] {
  return text.replace(/\\\r?\n\s*/g, ' ').split(/\r?\n/);
}

export function splitWords(text: string): string[] {
  return text.split(/\s+/).filter(Boolean);
}

/** A recipe can be declared more than once. */
export function declareRecipe(recipes: Recipes, name: string, needs: string[]): BuildRecipe {
  const recipe = recipes.get(name) ?? { needs: [], lines: [] };
  recipe.needs.push(...needs);
  recipes.set(name, recipe);
  return recipe;
}
