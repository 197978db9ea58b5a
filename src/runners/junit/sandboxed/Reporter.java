package ghost_jvm;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.support.descriptor.ClassSource;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;

/** Writes the runner messages of one test file. */
final class Reporter implements TestExecutionListener {
    private static final int MOST_CAUSES = 10;
    private static final int LONGEST_MESSAGE = 4000;

    private final String report;
    private final String file;
    /** By `package/File.java`, which is all that a stack frame tells. */
    private final Map<String, String> sources;
    private TestPlan plan;

    Reporter(String report, String file, Map<String, String> sources) {
        this.report = report;
        this.file = file;
        this.sources = sources;
    }

    @Override
    public void testPlanExecutionStarted(TestPlan started) {
        plan = started;
    }

    @Override
    public void executionStarted(TestIdentifier id) {
        if (id.isTest()) send("start", "name", nameOf(plan, id), "suite", suiteOf(plan, id));
    }

    @Override
    public void executionSkipped(TestIdentifier id, String reason) {
        if (plan.getChildren(id).isEmpty()) sendResult(id, "skipped", null);
        for (TestIdentifier child : plan.getChildren(id)) executionSkipped(child, reason);
    }

    @Override
    public void executionFinished(TestIdentifier id, TestExecutionResult result) {
        Probe.leave();
        TestExecutionResult.Status status = result.getStatus();
        if (status == TestExecutionResult.Status.FAILED) sendResult(id, "failed", result.getThrowable().orElse(null));
        else if (id.isTest()) sendResult(id, status == TestExecutionResult.Status.ABORTED ? "skipped" : "passed", null);
    }

    void failWhole(Throwable error) {
        send("file-failed", "error", errorOf(error));
    }

    void send(String type, Object... more) {
        Map<String, Object> message = Json.object("type", type, "file", file);
        message.putAll(Json.object(more));
        Json.append(report, message);
    }

    private void sendResult(TestIdentifier id, String status, Throwable error) {
        Object failure = error == null ? null : errorOf(error);
        String name = nameOf(plan, id);
        if (!name.isEmpty()) send("result", "name", name, "suite", suiteOf(plan, id), "status", status, "error", failure);
        // A class fails by itself, as in @BeforeAll or @AfterAll.
        else if (status.equals("failed")) failWhole(error == null ? new Error(id.getDisplayName() + " failed.") : error);
    }

    /** Kotlin adds its module to the name of an internal function. */
    static String nameOf(String method) {
        return method.replaceFirst("(?<=.)\\$[\\w.-]+$", "");
    }

    /** The method as the source has it, with the number of each invocation. Empty for a class. */
    static String nameOf(TestPlan plan, TestIdentifier id) {
        Optional<TestIdentifier> parent = plan.getParent(id);
        String outer = parent.isPresent() ? nameOf(plan, parent.get()) : "";
        if (!outer.isEmpty())
            return outer + "[" + (new ArrayList<>(plan.getChildren(parent.get())).indexOf(id) + 1) + "]";
        TestSource source = id.getSource().orElse(null);
        if (source instanceof MethodSource) return nameOf(((MethodSource) source).getMethodName());
        return id.isTest() ? id.getDisplayName() : "";
    }

    static List<String> suiteOf(TestPlan plan, TestIdentifier id) {
        List<String> suite = new ArrayList<>();
        for (TestIdentifier at = id; plan.getParent(at).isPresent(); at = plan.getParent(at).get()) {
            TestSource source = at.getSource().orElse(null);
            if (at.isTest() || !nameOf(plan, at).isEmpty()) continue;
            if (source instanceof ClassSource) suite.add(0, simple(((ClassSource) source).getClassName()));
            else suite.add(0, at.getDisplayName());
        }
        return suite;
    }

    private static String simple(String type) {
        return type.replaceFirst(".*[.$]", "");
    }

    private Map<String, Object> errorOf(Throwable error) {
        List<Object> frames = new ArrayList<>();
        StringBuilder message = new StringBuilder();
        int count = 0;
        for (Throwable at = error; at != null && count++ < MOST_CAUSES; at = at.getCause()) {
            String text = at == error ? (at.getMessage() == null ? "" : at.getMessage()) : "\nCaused by: " + at;
            int room = at.getCause() == null ? LONGEST_MESSAGE : LONGEST_MESSAGE / MOST_CAUSES;
            message.append(text, 0, Math.min(text.length(), room));
            frames.addAll(0, framesOf(at));
        }
        return Json.object(
                "assertion", error instanceof AssertionError,
                "timeout", error instanceof java.util.concurrent.TimeoutException && message.indexOf(
                        " timed out after ") >= 0,
                "type", simple(error.getClass().getName()),
                "message", message,
                "frames", frames);
    }

    private List<Object> framesOf(Throwable error) {
        List<Object> frames = new ArrayList<>();
        for (StackTraceElement frame : error.getStackTrace()) {
            String type = frame.getClassName();
            String path = sources.get(
                    type.substring(0, type.lastIndexOf('.') + 1).replace('.', '/') + frame.getFileName());
            if (path != null && frames.size() < 50)
                frames.add(Json.object("file", path, "line", frame.getLineNumber()));
        }
        return frames;
    }
}
