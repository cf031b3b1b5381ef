package org.randnla.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.randnla.core.Words;
import org.randnla.kernel.BlasLibrary;
import org.randnla.kernel.Simd;
import org.randnla.mpi.Job;
import org.randnla.mpi.Launch;
import org.randnla.mpi.Placement;
import org.randnla.mpi.Transport;
import org.randnla.mpi.World;

/** {@code randnla doctor}. */
final class DoctorCommand implements Command {
    @Override
    public Usage usage() {
        return new Usage(
                "doctor",
                "",
                "what this installation and this launch have, and what to change",
                0,
                0,
                false,
                List.of(),
                """
                Start it as you would start the real job.

                Examples:
                  randnla doctor
                  srun --mpi=pmix randnla doctor
                """);
    }

    @Override
    public Task prepare(Arguments arguments) {
        return session -> {
            session.plan();
            Job job = session.job();
            Launch launch = Launch.detect(System.getenv());
            Placement placement = Placement.survey(job.comm(), launch);
            List<String> installed = World.installed(launch);
            List<String> advice =
                    job.comm().allgather(advice(job, placement, installed, arguments.has(Flag.THREADS))).stream()
                            .distinct()
                            .toList();
            Transport.Identity transport = job.comm().identity();
            long heap = Runtime.getRuntime().maxMemory();
            session.write(
                    null,
                    "randnla       " + Invocation.version() + "\n"
                            + "Java          " + System.getProperty("java.version") + " ("
                            + System.getProperty("java.vm.name") + ")\n"
                            + "vector width  " + (Simd.bits() == 0 ? "none" : Simd.bits() + " bits") + "\n"
                            + "BLAS          " + BlasLibrary.describe() + "\n"
                            + "native MPI    " + (installed.isEmpty() ? "none found" : String.join("; ", installed))
                            + "\n"
                            + "MPJ Express   " + (World.hasMpj() ? "in this package" : "not in this build") + "\n"
                            + "this run      " + Words.count(transport.size(), "rank")
                            + (!transport.usesMpi() ? ", without MPI" : " of " + transport.library()) + "\n"
                            + "ranks a node  " + placement.ranksOnNode() + "\n"
                            + "cores a rank  " + Words.count(job.threads(), "thread") + ", on a node with "
                            + Words.count(placement.nodeCores(), "core") + "\n"
                            + "heap a rank   " + Words.bytes((double) heap) + "\n\n"
                            + (advice.isEmpty()
                                    ? "Nothing to change.\n"
                                    : advice.stream()
                                            .map(line -> "- " + line + "\n")
                                            .collect(Collectors.joining("", "To change:\n", ""))));
            session.report()
                    .put("ranks_on_node", placement.ranksOnNode())
                    .put("heap_bytes", heap)
                    .put("advice", advice);
        };
    }

    private static List<String> advice(Job job, Placement placement, List<String> installed, boolean threadsChosen) {
        List<String> advice = new ArrayList<>();
        BlasLibrary.warning().ifPresent(advice::add);
        Simd.warning().ifPresent(advice::add);
        placement.advice(job.threads(), threadsChosen).ifPresent(advice::add);
        if (System.getenv("OPENBLAS_CORETYPE") != null) {
            advice.add(
                    "OPENBLAS_CORETYPE is set, which can hold BLAS to an older processor's speed; unset it unless your site needs it");
        }
        if (installed.isEmpty() && job.comm().size() == 1) {
            advice.add("for several ranks, install Open MPI or MPICH, or load its module");
        }
        if (!World.hasMpj()) {
            advice.add("for --mpi mpj, set MPJ_HOME to MPJ Express 0.44 and run make again");
        }
        return advice;
    }
}
