package org.randnla.leastsquares;

import java.util.OptionalInt;
import org.randnla.kernel.Dense;

/** The outcome of one plan on the {@link StandardForm}. The residual norms include the ridge's rows. */
record Attempt(
        Dense x, double[] residualNorms, OptionalInt rank, boolean converged, double backwardError, double condition) {}
