package ghost_jvm;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import javax.tools.ToolProvider;

/** Does all the compiling of one run, so that a compiler starts once. Each line is a compiler and its arguments. */
public final class Compile {
    public static void main(String[] unused) throws Exception {
        PrintStream out = new PrintStream(System.out, true, "UTF-8");
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line = in.readLine(); line != null; line = in.readLine()) {
            String[] words = line.split("\0", -1);
            String[] args = Arrays.copyOfRange(words, 1, words.length);
            boolean ok = false;
            try {
                ok = words[0].equals("javac") ? javac(args, out) : kotlinc(args, out);
            } catch (Throwable crash) {
                crash.printStackTrace(out);
            }
            out.println("\n\0" + ok);
        }
        System.exit(0);
    }

    private static boolean javac(String[] args, PrintStream out) {
        return ToolProvider.getSystemJavaCompiler().run(null, out, out, args) == 0;
    }

    private static boolean kotlinc(String[] args, PrintStream out) throws ReflectiveOperationException {
        Class<?> compiler = Class.forName("org.jetbrains.kotlin.cli.jvm.K2JVMCompiler");
        Object code = compiler.getMethod("exec", PrintStream.class, String[].class)
                .invoke(compiler.getConstructor().newInstance(), out, args);
        return code.toString().equals("OK");
    }
}
