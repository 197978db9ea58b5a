import { Project } from 'ts-morph';

const project = new Project({ skipFileDependencyResolution: true });
const files = project.addSourceFilesAtPaths(`${process.argv[2]}/**/*.ts`).length;
console.log(JSON.stringify({ files, megabytes: process.resourceUsage().maxRSS / 1024 }));
process.exit();
