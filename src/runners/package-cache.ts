import type { Project } from '../contracts/project.js';

/** Remembers what was found for each package. A failure is not remembered, so that its remedy works at once. */
export class PackageCache<T> {
  private projects = new WeakMap<Project, Map<string, Promise<T>>>();

  get(project: Project, key: string, find: () => Promise<T>): Promise<T> {
    const found = this.projects.get(project) ?? new Map<string, Promise<T>>();
    this.projects.set(project, found);
    const value = found.get(key) ?? find();
    found.set(key, value);
    value.catch(() => found.delete(key));
    return value;
  }

  clear(): void {
    this.projects = new WeakMap();
  }
}
