package sdai4j.lang;

import java.util.EventListener;

/** Is told of changes (C.2). */
@FunctionalInterface
public interface SdaiListener extends EventListener {
    /**
     * Is called once the operation is done, on the thread that asked for it. It may call the
     * library. What it throws goes to that thread's handler of uncaught exceptions.
     */
    void actionPerformed(SdaiEvent event);
}
