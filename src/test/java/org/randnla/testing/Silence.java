package org.randnla.testing;

import org.randnla.core.Monitor;
import org.randnla.core.Phase;

/** A monitor that nobody listens to. */
public enum Silence implements Monitor {
    INSTANCE;

    @Override
    public void note(String text) {}

    @Override
    public void detail(String text) {}

    @Override
    public void progress(Phase phase, double done) {}
}
