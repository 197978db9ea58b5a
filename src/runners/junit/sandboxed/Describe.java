package ghost_jvm;

import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.inject.Inject;
import javax.inject.Named;
import javax.inject.Singleton;
import org.apache.maven.RepositoryUtils;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.execution.ProjectExecutionEvent;
import org.apache.maven.execution.ProjectExecutionListener;
import org.apache.maven.plugin.BuildPluginManager;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.PluginParameterExpressionEvaluator;
import org.apache.maven.project.DefaultDependencyResolutionRequest;
import org.apache.maven.project.MavenProject;
import org.apache.maven.project.ProjectDependenciesResolver;
import org.codehaus.plexus.util.FileUtils;
import org.codehaus.plexus.util.xml.Xpp3Dom;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.collection.CollectRequest;
import org.eclipse.aether.graph.Dependency;
import org.eclipse.aether.graph.DependencyNode;
import org.eclipse.aether.resolution.DependencyRequest;

/**
 * A Maven extension that turns `mvn test` into a description of each module. It takes the place of the whole
 * plan, of which it runs only what makes sources and resources. It needs no plugin that the build does not have.
 */
@Named
@Singleton
public final class Describe implements ProjectExecutionListener {
    private static final String MAKING = "initialize|generate-(test-)?(re)?sources|process-(test-)?resources";
    private static final String NEEDLESS =
            ".*(jacoco|checkstyle|spotless|format|license|-rat-|enforcer|frontend|-clean-).*";
    private static final String DESCRIBED = "(maven-compiler|maven-surefire|kotlin-maven)-plugin";

    @Inject private ProjectDependenciesResolver dependencies;
    @Inject private RepositorySystem repositories;
    @Inject private BuildPluginManager plugins;

    @Override
    public void beforeProjectLifecycleExecution(ProjectExecutionEvent event) {
        MavenProject project = event.getProject();
        Map<String, Object> module = Json.object(
                "dir", project.getBasedir(),
                "name", project.getArtifactId(),
                "build", project.getBuild().getDirectory(),
                "output", project.getBuild().getOutputDirectory(),
                "testOutput", project.getBuild().getTestOutputDirectory());
        try {
            describe(event.getSession(), project, event.getExecutionPlan(), module);
        } catch (Exception error) {
            module.put("problem", String.valueOf(error.getMessage()));
        }
        event.getExecutionPlan().clear();
        Json.append(System.getProperty("ghost.description"), module);
    }

    private void describe(
            MavenSession session, MavenProject project, List<MojoExecution> plan, Map<String, Object> module)
            throws Exception {
        // With these, Maven gives this module's folders to those that depend on it.
        project.addLifecyclePhase("compile");
        project.addLifecyclePhase("test-compile");
        empty(new File(project.getBuild().getOutputDirectory()));
        empty(new File(project.getBuild().getTestOutputDirectory()));
        resolve(session, project);
        List<Object> steps = new ArrayList<>();
        List<String> unmade = new ArrayList<>();
        for (MojoExecution step : plan) {
            if (step.getArtifactId().matches(DESCRIBED)) steps.add(describe(session, project, step));
            else if (String.valueOf(step.getLifecyclePhase()).matches(MAKING)
                    && !step.getArtifactId().matches(NEEDLESS)) {
                try {
                    plugins.executeMojo(session, step);
                } catch (Exception | LinkageError error) {
                    if (step.getArtifactId().equals("maven-resources-plugin")) throw error;
                    if (step.getLifecyclePhase().endsWith("-sources"))
                        unmade.add(step.getArtifactId() + ": " + error.getMessage());
                }
            } else if (step.getArtifactId().matches("(scala|gmaven|aspectj).*"))
                unmade.add("Ghost does not run " + step.getArtifactId() + ".");
        }
        List<String> resources = new ArrayList<>();
        project.getResources().forEach(one -> resources.add(one.getDirectory()));
        project.getTestResources().forEach(one -> resources.add(one.getDirectory()));
        module.putAll(Json.object(
                "sources", project.getCompileSourceRoots(),
                "testSources", project.getTestCompileSourceRoots(),
                "resources", resources,
                "classpath", project.getCompileClasspathElements(),
                "testClasspath", project.getTestClasspathElements(),
                "properties", project.getProperties(),
                "steps", steps,
                "unmade", unmade));
    }

    private void resolve(MavenSession session, MavenProject project) throws Exception {
        Set<Artifact> artifacts = new LinkedHashSet<>();
        DependencyNode graph = dependencies
                .resolve(new DefaultDependencyResolutionRequest(project, session.getRepositorySession()))
                .getDependencyGraph();
        RepositoryUtils.toArtifacts(artifacts, graph.getChildren(), Arrays.asList(project.getId()), null);
        project.setResolvedArtifacts(artifacts);
        project.setArtifactFilter(artifact -> true);
    }

    private Object describe(MavenSession session, MavenProject project, MojoExecution step) throws Exception {
        PluginParameterExpressionEvaluator evaluator = new PluginParameterExpressionEvaluator(session, step);
        List<File> jars = new ArrayList<>();
        if (step.getArtifactId().startsWith("kotlin")) {
            plugins.getPluginRealm(session, step.getMojoDescriptor().getPluginDescriptor());
            step.getMojoDescriptor().getPluginDescriptor().getArtifacts().forEach(one -> jars.add(one.getFile()));
        }
        Xpp3Dom processors = step.getConfiguration().getChild("annotationProcessorPaths");
        if (step.getArtifactId().startsWith("maven-compiler") && processors != null)
            jars.addAll(jarsOf(session, project, processors));
        return Json.object(
                "plugin", step.getArtifactId(),
                "goal", step.getGoal(),
                "jars", jars,
                "settings", evaluated(step.getConfiguration(), evaluator));
    }

    private List<File> jarsOf(MavenSession session, MavenProject project, Xpp3Dom paths) throws Exception {
        CollectRequest request = new CollectRequest().setRepositories(project.getRemoteProjectRepositories());
        for (Xpp3Dom path : paths.getChildren()) {
            String group = valueOf(
                    path, "groupId"), name = valueOf(path, "artifactId"), version = valueOf(path, "version");
            if (version.isEmpty())
                version = project.getManagedVersionMap().get(group + ":" + name + ":jar").getVersion();
            DefaultArtifact jar = new DefaultArtifact(group, name, valueOf(path, "classifier"), "jar", version);
            request.addDependency(new Dependency(jar, "runtime"));
        }
        List<File> jars = new ArrayList<>();
        repositories
                .resolveDependencies(session.getRepositorySession(), new DependencyRequest(request, null))
                .getArtifactResults()
                .forEach(result -> jars.add(result.getArtifact().getFile()));
        return jars;
    }

    private static String valueOf(Xpp3Dom parent, String name) {
        Xpp3Dom child = parent.getChild(name);
        return child == null || child.getValue() == null ? "" : child.getValue();
    }

    private static Object evaluated(Xpp3Dom node, PluginParameterExpressionEvaluator evaluator) throws Exception {
        List<Object> children = new ArrayList<>();
        for (Xpp3Dom child : node.getChildren()) children.add(evaluated(child, evaluator));
        Object value = evaluator.evaluate(node.getValue());
        if (value == null) value = evaluator.evaluate(node.getAttribute("default-value"));
        return Json.object(
                "name", node.getName(),
                "value", value instanceof String || value instanceof File ? value : null,
                "children", children);
    }

    /** What an earlier build left there is not to be taken for a resource. */
    private static void empty(File folder) throws Exception {
        String root = new File(System.getProperty("ghost.root")).getCanonicalPath();
        if (folder.getCanonicalPath().startsWith(root + File.separator)) {
            if (folder.exists()) FileUtils.deleteDirectory(folder);
            folder.mkdirs();
        }
    }

    @Override
    public void beforeProjectExecution(ProjectExecutionEvent event) {}

    @Override
    public void afterProjectExecutionSuccess(ProjectExecutionEvent event) {}

    @Override
    public void afterProjectExecutionFailure(ProjectExecutionEvent event) {}
}
