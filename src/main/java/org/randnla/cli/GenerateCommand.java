package org.randnla.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.randnla.core.Fault;
import org.randnla.generate.GeneratedProblem;
import org.randnla.generate.Spec;
import org.randnla.io.OutputFormat;
import org.randnla.io.Result;
import org.randnla.leastsquares.LeastSquares;
import org.randnla.leastsquares.Method;
import org.randnla.leastsquares.Problem;
import org.randnla.leastsquares.Settings;
import org.randnla.leastsquares.Solution;
import org.randnla.matrix.Layout;
import org.randnla.matrix.MatrixSource;
import org.randnla.matrix.Operand;

/** {@code randnla generate}. */
final class GenerateCommand implements Command {
    @Override
    public Usage usage() {
        return new Usage(
                "generate",
                "SPEC A [B]",
                "write a generated problem to files",
                new Operands(Operands.Role.OTHER, 2, 3),
                List.of(Flag.SOLUTION),
                """
                SPEC is gen:ROWSxCOLUMNS[,key=value...], and can also stand wherever a matrix file can. Its keys:
                  condition  largest singular value over the smallest that is not zero (default 100)
                  rank       (default: full)
                  residual   |b - Ax| / |b| at the solution (default 0.1, or 0 where every b can be fitted)
                  coherence  low or high (default low)
                  density    share of nonzeros; below 1, the matrix is sparse (default 1)
                  seed       (default 0)

                Example:
                  randnla generate gen:250000x1000,condition=1e6,residual=0.25 A.npy b.npy --solution x.npy
                """);
    }

    @Override
    public Task prepare(Arguments arguments) {
        List<String> operands = arguments.operands();
        boolean seeded = arguments.has(Flag.SEED) && !operands.get(0).contains("seed=");
        Spec spec = Spec.parse(operands.get(0) + (seeded ? ",seed=" + arguments.seed() : ""));
        Path matrixFile = Arguments.toPath(operands.get(1));
        Path rhsFile = operands.size() > 2 ? Arguments.toPath(operands.get(2)) : null;
        Path solutionFile = arguments.path(Flag.SOLUTION).orElse(null);
        Stream.of(matrixFile, rhsFile, solutionFile).forEach(OutputFormat::of);
        return session -> {
            session.plan(matrixFile, rhsFile, solutionFile);
            GeneratedProblem problem = new GeneratedProblem(session.job(), spec);
            Operand a = problem.distribute(Layout.natural(problem).forOnePass());
            session.write(matrixFile, Result.of(a));
            session.report().putMatrix(a);
            if (rhsFile != null) {
                session.write(rhsFile, vector(problem.rightHandSide()));
            }
            if (solutionFile != null) {
                session.write(
                        solutionFile,
                        problem.solution().map(GenerateCommand::vector).orElseGet(() -> solved(a, problem)));
            }
            session.summarise("generated " + Session.describe(a));
        };
    }

    private static Result vector(MatrixSource source) {
        return Result.of(source.distribute(Layout.BY_ROWS)).asVector();
    }

    private static Result solved(Operand wide, GeneratedProblem problem) {
        Solution solution = LeastSquares.solve(
                Problem.plain(wide, problem.rightHandSide().replicate(wide.job())), Settings.of(Method.AUTO));
        if (!solution.converged()) {
            throw Fault.limit("this wide sparse problem has no solution in closed form, and is too hard to solve; "
                    + "leave out --solution");
        }
        return Result.stacked(wide.job(), solution.x()).asVector();
    }
}
