// What Ghost knows of SQL tables.

/** An SQL table, as its definition says. It never holds a row. */
export interface Table {
  name: string;
  /** The class or model by which code may know it. */
  model?: string;
  /** The statement that made it, then those that changed it. */
  statements: string[];
}

/** The tables after one migration and the next. */
export class Tables {
  private readonly byName = new Map<string, Table>();

  all(): Table[] {
    return [...this.byName.values()];
  }

  create(name: string, statement: string, model?: string): void {
    this.byName.set(name.toLowerCase(), { name, model, statements: [statement] });
  }

  alter(name: string, statement: string): void {
    this.byName.get(name.toLowerCase())?.statements.push(statement);
  }

  rename(from: string, to: string): void {
    const table = this.byName.get(from.toLowerCase());
    this.drop(from);
    if (table) this.byName.set(to.toLowerCase(), { ...table, name: to });
  }

  drop(name: string): void {
    this.byName.delete(name.toLowerCase());
  }
}
