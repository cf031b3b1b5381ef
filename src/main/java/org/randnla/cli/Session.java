package org.randnla.cli;

import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.randnla.core.Phase;
import org.randnla.core.Stopwatch;
import org.randnla.core.Words;
import org.randnla.core.Workers;
import org.randnla.generate.GeneratedProblem;
import org.randnla.generate.Spec;
import org.randnla.io.Dataset;
import org.randnla.io.Input;
import org.randnla.io.Outputs;
import org.randnla.io.Result;
import org.randnla.kernel.BlasLibrary;
import org.randnla.kernel.Simd;
import org.randnla.matrix.MatrixSource;
import org.randnla.matrix.Operand;
import org.randnla.matrix.RowStream;
import org.randnla.mpi.Job;
import org.randnla.mpi.Transport;

/** One rank's run of a command: its inputs, its outputs, and what is said about them at the end. */
final class Session {
    private final Job job;
    private final Console console;
    private final Outputs outputs;
    private final Invocation invocation;
    private final Report report = new Report();
    private final List<String> summary = new ArrayList<>();
    private final List<Thread> warming = new ArrayList<>();
    private @Nullable String shortfall;
    private double communicating;
    private boolean working;

    Session(Invocation invocation, Job job, Console console, OutputStream out) {
        this.invocation = invocation;
        this.job = job;
        this.console = console;
        this.outputs = new Outputs(job, out, job.comm().isRoot() ? invocation.inputs() : List.of());
    }

    /** Collective: runs the command, and returns its exit code unless it throws. */
    int run() {
        Optional<Path> reportFile = invocation.arguments().path(Flag.REPORT);
        try {
            report.put("command", invocation.name())
                    .put("seed", invocation.arguments().seed());
            invocation.task().run(this);
            if (reportFile.isPresent()) {
                outputs.write(reportFile.get(), report.finish(job, communicating));
            }
            outputs.commit();
        } finally {
            outputs.discard();
        }
        summary.forEach(console::say);
        if (!summary.isEmpty()) {
            console.say(timing());
        }
        if (shortfall != null && job.comm().isRoot()) {
            console.error(shortfall);
        }
        return shortfall == null ? ExitCode.DONE : ExitCode.INACCURATE;
    }

    private String timing() {
        Stopwatch clock = job.clock();
        Transport.Identity transport = job.comm().identity();
        return String.format(
                        Locale.ROOT,
                        "%.2f s (and %.2f s reading, %.2f s writing) on ",
                        clock.computing(),
                        clock.seconds(Phase.READ),
                        clock.seconds(Phase.WRITE))
                + (!transport.usesMpi()
                        ? ""
                        : Words.count(transport.size(), "rank") + " of " + transport.library() + ", each with ")
                + Words.count(job.threads(), "thread");
    }

    Job job() {
        return job;
    }

    Report report() {
        return report;
    }

    Outputs outputs() {
        return outputs;
    }

    /** Collective, and a command's first step: checks that its files, and the report, can be written. Null is no file. */
    void plan(@Nullable Path... files) {
        for (Path file : files) {
            if (file != null) {
                outputs.plan(file);
            }
        }
        invocation.arguments().path(Flag.REPORT).ifPresent(outputs::plan);
    }

    /** Collective: the main input. */
    Dataset read(String argument) {
        return open(argument, null).held().get();
    }

    /** Collective: an input that goes with the main one. */
    MatrixSource readCompanion(String argument) {
        return argument.startsWith(Spec.PREFIX)
                ? generated(argument).matrix()
                : new Input(job, argument, invocation.reading().forCompanion())
                        .read()
                        .matrix();
    }

    /** An input that is either a pipe to stream, or data to hold. */
    record Opened(Optional<RowStream> stream, Supplier<Dataset> held) {}

    /** Collective: the main input, as a stream if it is a pipe with at least this order. Null asks for no stream. */
    Opened open(String argument, RowStream.@Nullable Order least) {

        if (argument.startsWith(Spec.PREFIX)) {
            return new Opened(Optional.empty(), () -> generated(argument));
        }
        Input input = new Input(job, argument, invocation.reading());
        return new Opened(least == null ? Optional.empty() : input.stream(least), input::read);
    }

    private Dataset generated(String argument) {
        GeneratedProblem problem = new GeneratedProblem(job, Spec.parse(argument));
        return new Dataset(problem, "generated", List.of(), problem::rightHandSide, null);
    }

    /** Has the JIT compile the vector loops while a large dense matrix is read. */
    void warmUpFor(MatrixSource a) {
        if (!a.isSparse()
                && Simd.usedFor(
                        (long) ((double) a.rows() * a.columns() / job.comm().size()))) {
            inBackground(() -> {
                BlasLibrary.preloadThreads();
                Simd.warning().ifPresentOrElse(console::warn, Simd::warmUp);
            });
        }
    }

    private void inBackground(Runnable task) {
        warming.add(Workers.daemon("warm-up", task));
        warming.get(warming.size() - 1).start();
    }

    /** Collective: marks the end of reading. */
    void beginWork() {
        try {
            for (Thread thread : warming) {
                thread.join();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        BlasLibrary.warning().ifPresent(console::warn);
        job.comm().barrier(); // So that the slowest reader's time counts as reading on every rank.
        job.clock().enter(Phase.PREPARE);
        communicating = -job.comm().seconds();
        working = true;
    }

    /** Marks the start of writing. */
    void beginWriting() {
        job.clock().enter(Phase.WRITE);
        communicating += working ? job.comm().seconds() : 0;
        working = false;
    }

    /** Collective. A null path is standard output. */
    void write(@Nullable Path path, Result result) {
        beginWriting();
        if (path == null) {
            console.stopBar();
        }
        outputs.write(path, result);
    }

    /** Collective: rank 0's text. A null path is standard output. */
    void write(@Nullable Path path, String text) {
        beginWriting();
        if (path == null) {
            console.stopBar();
        }
        outputs.write(path, text);
    }

    /** Adds a line to what is printed once the results are in place. */
    void summarise(String line) {
        summary.add(line);
    }

    /** Reports whether the asked accuracy was reached, and if not, says so in these words. */
    void judge(boolean converged, String otherwise) {
        report.put("converged", converged);
        shortfall = converged ? null : "the accuracy was not reached: " + otherwise + "; the best result was written";
    }

    static String describe(Operand a) {
        return Words.shape(a.rows(), a.columns()) + (a.stored().isSparse() ? " sparse" : " dense");
    }
}
