// Loads a project: what project/ does, told of the languages in the registry.
import type { Project, Variables } from '../contracts/project.js';
import { buildProject, readProject } from '../project/load.js';
import { findRoot } from './find-root.js';
import { frameworkNames, languageNames, otherManifests } from './registry.js';

const known = { languageNames, frameworkNames, otherManifests };

export async function loadProject(from: string, variables: Variables = process.env): Promise<Project> {
  return readProject(findRoot(from), variables, known);
}

/** The project as it would be with this text in its `ghost.toml`. */
export function loadProjectWithToml(root: string, toml: string, variables: Variables): Promise<Project> {
  return buildProject(root, toml, variables, known);
}
