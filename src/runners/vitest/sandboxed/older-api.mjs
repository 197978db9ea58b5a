// Gives vitest 1.6 and 2 the few methods of vitest 3 that a warm process needs, from those that their watch mode uses.

/** Does nothing to a vitest that has them, or that is too old to start without a run. */
export function addNewerApi(vitest) {
  if (vitest.invalidateFile || !vitest.init || !vitest.globTestFiles) return;
  for (const project of vitest.projects) {
    Object.assign(project, {
      vite: project.server,
      createSpecification: (file) => project.createSpec?.(file, project.config.pool) ?? [project, file],
    });
  }
  Object.assign(vitest, {
    hasOlderApi: true,
    invalidateFile(file) {
      for (const { moduleGraph } of vitest.projects.map(({ server }) => server)) {
        for (const module of moduleGraph.getModulesByFile(file) ?? []) moduleGraph.invalidateModule(module);
      }
    },
    runTestSpecifications: (specifications) => vitest.runFiles(specifications, false),
  });
}
