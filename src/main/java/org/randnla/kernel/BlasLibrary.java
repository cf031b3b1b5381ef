package org.randnla.kernel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.jna.NativeLibrary;
import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.JavaBLAS;
import dev.ludovic.netlib.blas.NativeBLAS;
import dev.ludovic.netlib.lapack.JavaLAPACK;
import dev.ludovic.netlib.lapack.LAPACK;
import dev.ludovic.netlib.lapack.NativeLAPACK;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import org.netlib.util.intW;
import org.randnla.core.Workers;

/**
 * Finds BLAS and LAPACK: the library that {@code RANDNLA_BLAS} names, else the OpenBLAS in the package, else the
 * system's, else pure Java.
 *
 * <p>The library runs on one thread, since a rank's lanes call it side by side. A large call outside the lanes gets all
 * the rank's threads.
 */
public final class BlasLibrary {
    private static final double FLOPS_WORTH_THREADS = 3e7;
    private static final String SLOW = "dense algebra runs in pure Java, many times slower, as ";
    private static final Pattern UNPACKED_WRAPPER = Pattern.compile("/libnetlib(blas|lapack)jni\\d+\\.so$");
    private static final String NAMED = System.getenv().getOrDefault("RANDNLA_BLAS", "");
    // Held because the logging system forgets the level of a logger that nobody holds.
    private static final Logger NETLIB_LOG = Logger.getLogger("dev.ludovic.netlib");
    private static final String PATH = choose();

    static final BLAS BLAS_ROUTINES = PATH.isEmpty() ? JavaBLAS.getInstance() : BLAS.getInstance();
    static final LAPACK LAPACK_ROUTINES = PATH.isEmpty() ? JavaLAPACK.getInstance() : working(LAPACK.getInstance());

    private static volatile int threads = 1;

    static {
        removeUnpackedWrappers();
    }

    private BlasLibrary() {}

    /** The library's own entry points beyond netlib's. Loading JNA takes a while, so it waits until one is needed. */
    private static final class OpenBlas {
        static final Optional<NativeLibrary> LIBRARY = load();

        private static Optional<NativeLibrary> load() {
            try {
                if (PATH.isEmpty()) {
                    return Optional.empty();
                }
                NativeLibrary library = NativeLibrary.getInstance(PATH);
                library.getFunction("openblas_get_config");
                return Optional.of(library);
            } catch (LinkageError another) {
                return Optional.empty();
            }
        }

        static void useThreads(int count) {
            LIBRARY.ifPresent(
                    library -> library.getFunction("openblas_set_num_threads").invokeVoid(new Object[] {count}));
        }

        static String ask(NativeLibrary library, String function) {
            return library.getFunction(function).invokeString(new Object[0], false);
        }
    }

    /** The BLAS library, or nothing for pure Java. */
    private static String choose() {
        NETLIB_LOG.setLevel(Level.OFF);
        String shipped = Path.of(System.getProperty("randnla.native", ""), "libopenblas.so.0")
                .toAbsolutePath()
                .toString();
        String first = NAMED.isEmpty() ? shipped : NAMED;
        if (loads(first)) {
            return tellNetlib(first, first);
        }
        if (NAMED.isEmpty() && loads("libblas.so.3") && loads("liblapack.so.3")) {
            return tellNetlib("libblas.so.3", "liblapack.so.3");
        }
        // netlib opens a library even when asked for Java, and prints if it cannot. This one is always there.
        tellNetlib("libm.so.6", "libm.so.6");
        return "";
    }

    private static String tellNetlib(String blas, String lapack) {
        String property = blas.contains("/") ? ".nativeLibPath" : ".nativeLib";
        System.setProperty("dev.ludovic.netlib.blas" + property, blas);
        System.setProperty("dev.ludovic.netlib.lapack" + property, lapack);
        return blas;
    }

    @SuppressWarnings("restricted")
    private static boolean loads(String library) {
        try {
            if (library.startsWith("/")) {
                System.load(library); // Much quicker to start than JNA, but it takes only whole paths.
            } else {
                NativeLibrary.getInstance(library);
            }
            return true;
        } catch (LinkageError tooOldOrMissing) {
            return false;
        }
    }

    /** A BLAS without LAPACK loads all the same, and fails only when called. */
    private static LAPACK working(LAPACK lapack) {
        try {
            lapack.dpotrf("L", 1, new double[] {1}, 1, new intW(0));
            return lapack;
        } catch (UnsupportedOperationException missing) {
            return JavaLAPACK.getInstance();
        }
    }

    /** netlib unpacks its JNI wrappers to temporary files, which a killed process would leave behind. */
    private static void removeUnpackedWrappers() {
        try {
            for (String line : Files.readAllLines(Path.of("/proc/self/maps"), ISO_8859_1)) {
                if (UNPACKED_WRAPPER.matcher(line).find()) {
                    Files.deleteIfExists(Path.of(line.substring(line.indexOf('/'))));
                }
            }
        } catch (IOException | InvalidPathException notLinux) {
            // netlib still removes them at an orderly exit.
        }
    }

    /** Sets how many threads a large call may use. */
    public static void allowThreads(int count) {
        threads = count;
    }

    /** Loads the library now, rather than at its first use. */
    public static void preload() {
        // Calling anything here runs the initialiser, which is all that is needed.
    }

    /** Loads now what a large call would have to wait for. */
    public static void preloadThreads() {
        if (threads > 1) {
            OpenBlas.LIBRARY.ifPresent(library -> OpenBlas.ask(library, "openblas_get_config"));
        }
    }

    static void call(double flops, Runnable routine) {
        if (threads == 1 || flops < FLOPS_WORTH_THREADS || Workers.inLane()) {
            routine.run();
            return;
        }
        OpenBlas.useThreads(threads);
        try {
            routine.run();
        } finally {
            OpenBlas.useThreads(1);
        }
    }

    /** The library's name and version, and for OpenBLAS the kernel it chose. */
    public static String describe() {
        if (!(BLAS_ROUTINES instanceof NativeBLAS)) {
            return "netlib 3.2.0 (pure Java)";
        }
        return OpenBlas.LIBRARY
                .map(library -> {
                    String[] words =
                            OpenBlas.ask(library, "openblas_get_config").split(" ", 3);
                    return words[0] + " " + words[1] + " (" + OpenBlas.ask(library, "openblas_get_corename") + ")";
                })
                .orElse(PATH);
    }

    /** Why dense algebra will be slow, if it will. */
    public static Optional<String> warning() {
        if (BLAS_ROUTINES instanceof NativeBLAS && LAPACK_ROUTINES instanceof NativeLAPACK) {
            return Optional.empty();
        }
        if (!PATH.isEmpty() && !(BLAS_ROUTINES instanceof NativeBLAS)) {
            return Optional.of(SLOW + "its bridge to BLAS could not be run from "
                    + System.getProperty("java.io.tmpdir")
                    + "; set TMPDIR to a folder that can be written and allows programs");
        }
        String cause = NAMED.isEmpty()
                ? "neither the packaged OpenBLAS (it needs Linux with glibc 2.34) "
                        + "nor a system library could be loaded"
                : "RANDNLA_BLAS=" + NAMED + " could not be loaded or lacks LAPACK";
        return Optional.of(SLOW + cause + "; set RANDNLA_BLAS to a library with BLAS and LAPACK");
    }
}
